/**
 * Unpacks the frame that `pieces` make together. Undefined if it is damaged or needs more than `room` bytes.
 * The result may be a view of the decoder's memory, and is then good only until the next call.
 */
export type DecodeZstd = (pieces: Uint8Array[], room: number) => Uint8Array | undefined;
