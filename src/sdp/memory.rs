//! The memory that a solve will take.

use super::Block;
use crate::error::{Error, Result};

/// The memory for the iterate, the direction and the result in one block.
pub(super) fn block_bytes(block: Block) -> f64 {
    104.0 * block.stored() as f64
}

pub(super) fn check_memory(bytes: f64, limit: u64) -> Result<()> {
    Error::check_size("the memory of the SDP solver in bytes", bytes as u64, limit)
}
