//! Ways to mark where some bytes end.

use dfa_faults::Dfa;

/// `chunked_transfer`, against RFC 9112.
#[derive(Dfa)]
#[dfa(from = "spec/chunked.abnf", rule = "empty-body", tests = false)]
#[dfa(input = u8, run = is_empty_body)]
pub struct ChunkedTransfer;

/// Whether `chunked_transfer` reads all of `bytes`, and finds no data in them.
pub fn is_empty_body(mut bytes: &[u8]) -> bool {
    let read = std::io::Read::read(&mut chunked_transfer::Decoder::new(&mut bytes), &mut [0]);
    matches!(read, Ok(0)) && bytes.is_empty()
}

/// `unsigned-varint`, against the varints of multiformats: seven bits a byte, the lowest first, and
/// no more bytes than are needed. These are the ones that fit 32 bits.
#[derive(Dfa)]
#[dfa(regex = r"(?-u)\x00|[\x80-\xFF]{0,3}[\x01-\x7F]|[\x80-\xFF]{4}[\x01-\x0F]")]
#[dfa(tests = false)]
#[dfa(input = u8, run = |bytes| matches!(unsigned_varint::decode::u32(bytes), Ok((_, []))))]
pub struct UnsignedVarint;

/// `cobs`, against Cheshire and Baker's byte stuffing. A code `n` is followed by `n - 1` bytes that
/// are not zero, and a zero ends the frame. Only the codes up to 3 are specified.
#[derive(Dfa)]
#[dfa(input = u8, run = ends_frame, tests = false, on(_ => reject))]
pub enum Cobs {
    /// Before the first code. The paper does not say what a frame with no bytes is.
    #[dfa(initial, on(1 => Code, 2 => OneLeft, 3 => TwoLeft, _ => unspecified))]
    Start,
    /// Before another code, or the end.
    #[dfa(on(0 => End, 1 => stay, 2 => OneLeft, 3 => TwoLeft, _ => unspecified))]
    Code,
    /// Before the last byte of a block.
    #[dfa(on(1.. => Code))]
    OneLeft,
    /// Before the last two.
    #[dfa(on(1.. => OneLeft))]
    TwoLeft,
    /// After the frame.
    #[dfa(accept)]
    End,
}

/// Whether `cobs` finds a frame that ends with the last of `bytes`.
pub fn ends_frame(bytes: &[u8]) -> bool {
    let mut buffer = vec![0; bytes.len()];
    let mut decoder = cobs::CobsDecoder::new(&mut buffer);
    let mut results = bytes.iter().map(|&byte| decoder.feed(byte)).enumerate();
    let first = results.find(|(_, result)| !matches!(result, Ok(None)));
    first.is_some_and(|(place, result)| result.is_ok() && place + 1 == bytes.len())
}
