//! Keeps an applet's panic from unwinding through the card.

use crate::Fault;

/// Runs an applet's code.
///
/// The card lends out none of its cells across this call, and the applet's state goes home as the
/// stack unwinds, so all is in order afterwards.
#[cfg(feature = "std")]
#[inline(always)]
pub(crate) fn isolate<T>(applet_code: impl FnOnce() -> T) -> Result<T, Fault> {
    use alloc::string::String;

    std::panic::catch_unwind(core::panic::AssertUnwindSafe(applet_code)).map_err(|payload| {
        let text = payload.downcast_ref::<&str>().copied();
        let text = text.or_else(|| payload.downcast_ref::<String>().map(String::as_str));
        Fault::Panic(text.unwrap_or("(no message)").into())
    })
}

/// Without `std` a panic is for the firmware's panic handler.
#[cfg(not(feature = "std"))]
#[inline(always)]
pub(crate) fn isolate<T>(applet_code: impl FnOnce() -> T) -> Result<T, Fault> {
    Ok(applet_code())
}
