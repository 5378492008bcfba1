use thiserror::Error;

/// Why a byte code failed (§9).
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each has the draft's name as its message")]
pub enum ErrorCode {
    #[error("Syntax error")]
    Syntax = 0x6F01,
    #[error("Jump to undefined")]
    JumpToUndefined = 0x6F02,
    #[error("Problem in memory management")]
    Memory = 0x6F03,
    #[error("Security problem")]
    Security = 0x6F04,
    #[error("Reference to undefined")]
    ReferenceToUndefined = 0x6F05,
    #[error("Out of range")]
    OutOfRange = 0x6F06,
    #[error("User abort")]
    UserAbort = 0x6F07,
    #[error("Execution error")]
    Execution = 0x6F08,
    #[error("USAT command failed")]
    CommandFailed = 0x6F09,
    #[error("USAT command not allowed")]
    CommandNotAllowed = 0x6F0A,
    #[error("Transmission error")]
    Transmission = 0x6F0B,
    #[error("Type mismatch")]
    TypeMismatch = 0x6F0C,
    #[error("General error")]
    General = 0x6FFF,
}

pub(crate) type Result<T, E = ErrorCode> = core::result::Result<T, E>;
