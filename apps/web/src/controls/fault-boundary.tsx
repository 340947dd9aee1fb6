import { TriangleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { Button } from './button.tsx';
import { Placeholder } from './placeholder.tsx';

/** Keeps a fault in one pane, such as code that could not be fetched, from taking the rest of the app. */
export class FaultBoundary extends Component<{ children: ReactNode; fallback?: ReactNode }, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  override render() {
    if (!this.state.hasFailed) return this.props.children;
    if (this.props.fallback !== undefined) return this.props.fallback;
    return (
      <Placeholder icon={TriangleAlert} title="This can’t be shown">
        <Button look="outline" onClick={() => location.reload()}>
          Reload
        </Button>
      </Placeholder>
    );
  }
}
