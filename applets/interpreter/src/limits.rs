//! What the draft leaves to the issuer: sizes and counts.

/// The bytes of one page.
pub const PAGE: usize = 8192;
/// The bytes of all stored pages.
pub const STORED_PAGES: usize = 128 << 10;
/// The bytes of all cached pages. The oldest gives way.
pub const CACHE: usize = 32 << 10;
/// The pushed pages that can wait for a dialogue to end.
pub const PUSHED_PAGES: usize = 4;
/// The bytes of all temporary variables, and of any value that is put together.
pub const TEMPORARY: usize = 8192;
/// The bytes of all permanent variables, each with [`PERMANENT_ENTRY`] more.
pub const PERMANENT: usize = 1024;
/// What a permanent variable takes besides its value.
pub const PERMANENT_ENTRY: usize = 12;
/// The bytes of one variable of the issuer's or the user's.
pub const ENVIRONMENT: usize = 255;
/// The bytes of one Submit.
pub const SUBMIT: usize = 2048;
/// The entries of the history.
pub const HISTORY: usize = 32;
/// The places in the card's menu that the interpreter reserves.
pub const MENU_ENTRIES: u8 = 16;
/// The steps that a page may take until the user next answers something. A byte code is one.
pub const STEPS: u32 = 10_000;
/// The steps that a proactive command counts as.
pub const STEPS_PER_COMMAND: u32 = 20;
/// The bytes of a byte code, or of a variable or stored page that is read, that count as one more step.
pub const BYTES_PER_STEP: usize = 256;
/// The steps without a proactive command after which MORE TIME is sent.
pub const STEPS_PER_MORE_TIME: u32 = 1_000;
/// How often the wait text is shown before a request is given up.
pub const WAIT_TEXTS: u32 = 40;
