import { OpenedLink } from '../sign-in/opened-link.tsx';

export default function Page() {
  return <OpenedLink />;
}
