import { SsoReturn } from '../../accounts/sso-return.tsx';

export default function Page() {
  return <SsoReturn />;
}
