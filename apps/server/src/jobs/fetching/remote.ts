/** An account elsewhere, ready to connect to. */
export interface Remote {
  host: string;
  /** The one that was checked for `host`. */
  address: string;
  port: number;
  security: 'tls' | 'starttls';
  user: string;
  password: string;
}

export interface Listed {
  /** Stands for the same message in every connection, until the server renames all its mail. */
  id: string;
  size: number;
  isSeen?: boolean | undefined;
  /** With LF line ends. Undefined if it has gone. */
  read(): Promise<Iterable<Uint8Array> | undefined>;
  remove(): Promise<void>;
}

export interface Reading {
  signal: AbortSignal;
  maxBytes: number;
  /** Whether `take` removes mail. */
  removes: boolean;
  /** Is given all that is there, and afterwards whatever is new for as long as the connection lasts. */
  take(messages: Listed[], isAll: boolean): Promise<void>;
}
