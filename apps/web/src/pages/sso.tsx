import { SsoReturn } from '../sign-in/sso-return.tsx';

export default function Page() {
  return <SsoReturn />;
}
