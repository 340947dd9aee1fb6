import { Setup } from '../../accounts/setup.tsx';

export default function Page() {
  return <Setup />;
}
