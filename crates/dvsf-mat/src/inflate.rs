//! Compressed variables, inflated within a limit.

use dvsf_linalg::memory;
use dvsf_model::{Error, Refusal};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use crate::bytes::{Order, damaged};

/// The most bytes to which a variable may inflate. A quarter of the memory limit takes its place if that is less.
pub const MOST_INFLATED_BYTES: u64 = 1 << 30;

/// Enough for the class, the size and the name of a variable.
const HEAD_BYTES: usize = 1024;

/// The start of the inflated `stream`.
pub(crate) fn head(stream: &[u8]) -> Vec<u8> {
    decompress_to_vec_zlib_with_limit(stream, HEAD_BYTES).unwrap_or_else(|error| error.output)
}

/// The length that the tag in the `head` of a stream promises.
pub(crate) fn promised(head: &[u8], order: Order) -> u64 {
    order.word(head, 1).map_or(0, |length| u64::from(length) + 8)
}

pub(crate) fn limit() -> u64 {
    MOST_INFLATED_BYTES.min(memory::limit() / 4)
}

/// The inflated `stream`, which has `promised` bytes.
pub(crate) fn whole(stream: &[u8], promised: u64) -> Result<Vec<u8>, Error> {
    if promised > limit() {
        let cause = format!("it inflates to {promised} bytes, and passes the limit of {}", limit());
        return Err(Refusal::past_limit(cause).with_hint("save a large matrix as sparse").into());
    }
    // The spare bytes hold any padding.
    match decompress_to_vec_zlib_with_limit(stream, promised as usize + 8) {
        Ok(bytes) => Ok(bytes),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(damaged(format_args!(
            "a variable inflates past the limit of {promised} bytes that it states"
        ))),
        Err(error) if error.status == TINFLStatus::Adler32Mismatch => Err(damaged("a checksum is wrong")),
        Err(_) => Err(damaged("a compressed variable cannot be inflated")),
    }
}
