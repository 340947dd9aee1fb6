/** @type {import('next').NextConfig} */
export default {
  output: 'export',
  agentRules: false,
  // Types are checked by `npm run typecheck`; a first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
};
