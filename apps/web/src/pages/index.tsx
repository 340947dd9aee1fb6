import { takeHeadStart } from '../shell/head-start.ts';
import { Entrance } from '../shell/entrance.tsx';

if (typeof window !== 'undefined') takeHeadStart();

export default function Page() {
  return <Entrance />;
}
