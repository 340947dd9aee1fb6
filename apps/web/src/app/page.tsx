import { Entrance } from '../accounts/entrance.tsx';

export default function Page() {
  return <Entrance />;
}
