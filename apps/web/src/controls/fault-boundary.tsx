import { TriangleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { Button } from './button.tsx';
import { Placeholder } from './placeholder.tsx';

interface Props {
  children: ReactNode;
  fallback?: ReactNode;
  /** When this changes, the children get another try. Unlike a `key`, it mounts nothing anew while all is well. */
  subject?: unknown;
}

/** Keeps a fault in one pane, such as code that could not be fetched, from taking the rest of the app. */
export class FaultBoundary extends Component<Props, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  override componentDidUpdate(before: Props, { hasFailed }: { hasFailed: boolean }) {
    if (hasFailed && before.subject !== this.props.subject) this.setState({ hasFailed: false });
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
