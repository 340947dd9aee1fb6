import { Setup } from '../sign-in/setup.tsx';

export default function Page() {
  return <Setup />;
}
