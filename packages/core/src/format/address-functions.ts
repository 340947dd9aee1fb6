import { type Identity, isOwnMailbox } from '../address/identity.ts';
import { type Address, AddressReader, emptyAddress, isBadAddress, readAddresses } from '../address/parse-address.ts';
import { bareAddress, noteText, properAddress } from '../address/render-address.ts';
import { type FormatFunction, type FunctionTable, setNum, setStr } from './function-kinds.ts';
import type { Component, ComponentUse, Instruction } from './machine.ts';
import { printRegister } from './printing.ts';
import { loadFlag } from './string-functions.ts';

/** What the functions report for text that is no address. */
const NO_ADDRESS: Address = { ...emptyAddress(), kind: 'local' };
const HOST_TYPES = { local: 0, network: 1, uucp: -1, 'empty-group': 2 };

function parse(use: ComponentUse): Instruction {
  return {
    name: 'PARSEADDR',
    component: use,
    run(machine) {
      const component = machine.component(use);
      if (component.isParsed) return;
      component.isParsed = true;
      const first = new AddressReader(component.text ?? '').next();
      component.address = first && !isBadAddress(first) ? first : undefined;
    },
  };
}

function kindOf({ kind, host }: Address, identity: Identity): Address['kind'] {
  return kind === 'network' && host.toLowerCase() === identity.host.toLowerCase() ? 'local' : kind;
}

/** Falls back on the whole text, so that a scan line still shows something. */
function shortAddress({ address, text }: Component, identity: Identity): string | undefined {
  if (!address) return text;
  const kind = kindOf(address, identity);
  if (kind === 'empty-group') return address.text;
  return kind === 'local' ? address.mailbox : bareAddress(address);
}

function friendlyName(component: Component, identity: Identity): string | undefined {
  const { address } = component;
  if (address?.personal) return address.personal;
  return address?.note ? noteText(address) : shortAddress(component, identity);
}

function ofComponent(name: string, use: ComponentUse, read: typeof shortAddress): Instruction {
  return setStr(name, (machine) => read(machine.component(use), machine.environment.identity), { component: use });
}

function rendering(name: string, read: typeof shortAddress): FormatFunction {
  return {
    argument: 'address',
    result: 'str',
    compile: ({ component }) => [parse(component), ofComponent(name, component, read)],
  };
}

function piece(name: string, key: 'personal' | 'note' | 'mailbox' | 'host' | 'route' | 'groupName'): FormatFunction {
  return rendering(name, ({ address }) => address?.[key] || undefined);
}

function addressNumber(name: string, read: (address: Address, identity: Identity) => number): FormatFunction {
  return {
    argument: 'address',
    result: 'num',
    compile: ({ component }) => [
      parse(component),
      setNum(
        name,
        (machine) => read(machine.component(component).address ?? NO_ADDRESS, machine.environment.identity),
        {
          component,
        },
      ),
    ],
  };
}

/** Looks for the user among a component's addresses; the one found goes to `str`, and later functions report on it. */
function findOwn(name: string, use: ComponentUse): Instruction {
  return {
    name,
    component: use,
    run(machine) {
      const component = machine.component(use);
      const entries = readAddresses(component.text ?? '');
      const good = entries.filter((entry): entry is Address => !isBadAddress(entry));
      const first = good[0] === entries[0] ? good[0] : undefined;
      const own = first && good.find((address) => isOwnMailbox(machine.environment.identity, address));
      component.flag = own !== undefined || component.text === undefined;
      if (own || !component.isParsed) component.address = own ?? first;
      component.isParsed = true;
      if (own || name === 'GETMYMBOX') machine.setStr(own?.text);
    },
  };
}

export const addressFunctions: FunctionTable = {
  proper: rendering('LS_822ADDR', ({ address }) => address && properAddress(address)),
  friendly: rendering('LS_FRIENDLY', friendlyName),
  addr: rendering('LS_ADDR', shortAddress),
  pers: piece('LS_PERS', 'personal'),
  note: piece('LS_NOTE', 'note'),
  mbox: piece('LS_MBOX', 'mailbox'),
  host: piece('LS_HOST', 'host'),
  path: piece('LS_PATH', 'route'),
  gname: piece('LS_GNAME', 'groupName'),
  type: addressNumber('LV_HOSTTYPE', (address, identity) => HOST_TYPES[kindOf(address, identity)]),
  nohost: addressNumber('LV_NOHOSTF', (address) =>
    Number(address !== NO_ADDRESS && address.kind !== 'uucp' && !address.host),
  ),
  ingrp: addressNumber('LV_INGRPF', (address) => Number(address.inGroup)),

  mymbox: {
    argument: 'address',
    result: 'num',
    compile: ({ component }) => [findOwn('MYMBOX', component), loadFlag(component)],
  },
  // It prints wherever it stands, as in nmh.
  getmymbox: {
    argument: 'address',
    compile: ({ component }) => [findOwn('GETMYMBOX', component), printRegister('str', 0, ' ')],
  },
  getmyaddr: {
    argument: 'address',
    result: 'str',
    compile: ({ component }) => [
      findOwn('GETMYADDR', component),
      ofComponent('LS_ADDR', component, (found, identity) => (found.flag ? shortAddress(found, identity) : undefined)),
    ],
  },
};
