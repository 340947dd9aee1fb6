import { OpenedLink } from '../../accounts/opened-link.tsx';

export default function Page() {
  return <OpenedLink />;
}
