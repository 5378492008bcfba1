use alloc::{boxed::Box, vec::Vec};
use core::pin::Pin;

use stkit_api::Context;

use crate::{ErrorCode, Memory, Value};

/// What a [`Plugin`] comes to: a value for each variable of the page's output list.
pub type Outputs<'a> = Pin<Box<dyn Future<Output = Result<Vec<Value>, ErrorCode>> + 'a>>;

/// A native command (§8.10). Any function from arguments to outputs is one:
///
/// ```
/// use stkit_interpreter::{ErrorCode, Interpreter, Value};
///
/// let shout = |arguments: &[Value]| match arguments {
///     [text] => Ok(vec![Value::text(&text.to_text().to_uppercase())]),
///     _ => Err(ErrorCode::Syntax),
/// };
/// let interpreter = Interpreter::new().plugin(0x8001, shout);
/// ```
pub trait Plugin {
    /// Runs. It is the issuer's code, so it may send any command, whichever page has called it.
    fn call<'a>(&'a self, cx: &'a mut Context<Memory>, arguments: &'a [Value]) -> Outputs<'a>;
}

impl<F: Fn(&[Value]) -> Result<Vec<Value>, ErrorCode>> Plugin for F {
    fn call<'a>(&'a self, _: &'a mut Context<Memory>, arguments: &'a [Value]) -> Outputs<'a> {
        Box::pin(core::future::ready(self(arguments)))
    }
}
