/** Who a socket speaks for, and where. */
export interface Participant {
  /** Unique among all gateways' sockets, and never 0. */
  origin: number;
  user: { id: string; username: string };
  tokenId: string;
  /** It came with a personal token that may only read. */
  isReadOnly?: boolean;
  /** The database's epoch when the socket was let in. */
  epoch: string;
  layerId: string;
  sidecar: string;
}
