import type { SwitchTable } from '../framework/switches.ts';

/** What inc and msgchk share. */
export const popSwitches = {
  host: { argument: 'hostname', help: 'Use this POP server.' },
  user: { argument: 'username', help: 'Log in to it under this name.' },
  port: { argument: 'name/number', help: 'Use this port; the default is 110, or 995 with -initialtls.' },
  snoop: { help: 'Show the talk with the server on standard error, without passwords and messages.' },
  sasl: { negatable: true, help: 'Log in with SASL.' },
  saslmech: { argument: '', help: 'Use this mechanism: PLAIN, LOGIN, CRAM-MD5 or XOAUTH2.' },
  tls: { help: 'Change to TLS with STLS before logging in.' },
  initialtls: { help: 'Use TLS from the start.' },
  notls: { help: 'Use no TLS (the default).' },
  certverify: { negatable: true, help: "Check the server's certificate (the default)." },
  authservice: { argument: '', help: 'Accepted for XOAUTH2, whose access token is given as the password.' },
  proxy: { argument: 'command', help: 'Reach the server through this command; %h stands for its name.' },
} as const satisfies SwitchTable;
