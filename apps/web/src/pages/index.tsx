import { Entrance } from '../shell/entrance.tsx';

export default function Page() {
  return <Entrance />;
}
