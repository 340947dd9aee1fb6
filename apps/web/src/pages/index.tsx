import { Entrance } from '../shell/entrance.tsx';
import { takeHeadStart } from '../shell/head-start.ts';

if (typeof window !== 'undefined') takeHeadStart();

export default function Page() {
  return <Entrance />;
}
