use alloc::{boxed::Box, rc::Rc, string::String, vec::Vec};
use core::{any::Any, cell::RefCell, fmt, future::poll_fn, task::Poll};

use serde::{Serialize, de::DeserializeOwned};

use crate::host::{Board, Call, Instance, Progress, Task};
use crate::install::InstallParameters;
use crate::memory::{Home, Lease};
use crate::{Context, Event, Result, stored};

/// A toolkit applet.
///
/// An applet that waits in [`send`](Context::send) can be triggered again: its own SET UP CALL
/// comes back as call control. So the methods take `&self`, which is for settings that never
/// change, and all that does change is in [`State`](Self::State).
///
/// ```
/// use stkit_api::prelude::*;
///
/// pub struct Counter;
///
/// impl Applet for Counter {
///     const NAME: &str = "counter";
///     type State = u32;
///
///     fn install(&self, cx: &mut Context<u32>) -> Result<()> {
///         cx.registry().init_menu_entry("Count")?;
///         Ok(())
///     }
///
///     async fn process_toolkit(&self, _: Event, cx: &mut Context<u32>) -> Result<()> {
///         *cx.state_mut() += 1;
///         let text = format!("Visit {}", cx.state());
///         cx.send(DisplayText::new(text)).await
///     }
/// }
/// ```
#[doc(alias = "ToolkitInterface")]
pub trait Applet: 'static {
    /// How card images and the command line know the applet.
    const NAME: &str;

    /// What the card keeps for the applet, across resets and in card images.
    ///
    /// A struct may gain fields. In the state from an older image they have the values that they
    /// have in the default state, or inside a list or an option their `#[serde(default)]`.
    type State: Default + Clone + Serialize + DeserializeOwned + 'static;

    /// What the applet needs of the card, unless its installer says otherwise.
    fn parameters(&self) -> InstallParameters {
        InstallParameters::default()
    }

    /// Runs once, to register menu entries and events. No handler is available.
    ///
    /// After an error, the applet is not installed.
    fn install(&self, cx: &mut Context<Self::State>) -> Result<()>;

    /// Runs for each event that the applet is registered for. Write it as an `async fn`.
    ///
    /// It may await commands and nothing else. There is no runtime behind it: the card polls it
    /// when the terminal answers, and stops an applet that waits for anything else.
    #[doc(alias = "processToolkit")]
    fn process_toolkit(
        &self,
        event: Event,
        cx: &mut Context<Self::State>,
    ) -> impl Future<Output = Result<()>>;
}

/// An [`Applet`] of any type, ready to be installed any number of times.
#[derive(Clone)]
pub struct AnyApplet(Rc<dyn Erased>);

impl AnyApplet {
    /// The applet's [`NAME`](Applet::NAME).
    pub fn name(&self) -> &'static str {
        self.0.name()
    }

    /// The applet's own [`parameters`](Applet::parameters).
    pub fn parameters(&self) -> InstallParameters {
        self.0.parameters()
    }

    #[doc(hidden)]
    pub fn instantiate(&self) -> Rc<dyn Instance> {
        self.0.clone().instantiate()
    }
}

impl<A: Applet> From<A> for AnyApplet {
    fn from(applet: A) -> Self {
        Self(Rc::new(applet))
    }
}

impl fmt::Debug for AnyApplet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyApplet").field(&self.name()).finish()
    }
}

trait Erased {
    fn name(&self) -> &'static str;
    fn parameters(&self) -> InstallParameters;
    fn instantiate(self: Rc<Self>) -> Rc<dyn Instance>;
}

impl<A: Applet> Erased for A {
    fn name(&self) -> &'static str {
        A::NAME
    }

    fn parameters(&self) -> InstallParameters {
        Applet::parameters(self)
    }

    fn instantiate(self: Rc<Self>) -> Rc<dyn Instance> {
        Rc::new(Installed { applet: self, home: Rc::new(RefCell::new(Some(Box::default()))) })
    }
}

struct Installed<A: Applet> {
    applet: Rc<A>,
    home: Rc<Home<A::State>>,
}

impl<A: Applet> Installed<A> {
    #[inline]
    fn lease(&self) -> Lease<A::State> {
        Lease::new(self.home.clone())
    }
}

impl<A: Applet> Instance for Installed<A> {
    fn install(&self, call: Call) -> Result<()> {
        self.applet.install(&mut Context::new(self.lease(), call))
    }

    fn context(&self, call: Call) -> Box<dyn Any> {
        Box::new(Context::new(self.lease(), call))
    }

    fn task(&self, call: Call) -> Option<Task> {
        Some(new_task(self.applet.clone(), self.home.clone(), call))
    }

    fn reset(&self) {
        self.lease().get_mut().transient.clear();
    }

    fn state(&self) -> Box<dyn Any> {
        Box::new(self.lease().get().state.clone())
    }

    fn save(&self) -> Result<Vec<u8>, String> {
        stored::encode(&self.lease().get().state)
    }

    fn restore(&self, state: &[u8]) -> Result<(), String> {
        stored::decode(state).map(|state| self.lease().get_mut().state = state)
    }
}

/// Makes the future that runs one triggering after another.
fn new_task<A: Applet>(applet: Rc<A>, home: Rc<Home<A::State>>, call: Call) -> Task {
    let board = Rc::<Board>::default();
    let shared = board.clone();
    let frame = async move {
        let mut cx = Context::new(Lease::new(home.clone()), call);
        loop {
            let event =
                cx.begin(poll_fn(|_| shared.next.take().map_or(Poll::Pending, Poll::Ready)).await);
            let outcome = {
                let mut running = core::pin::pin!(applet.process_toolkit(event, &mut cx));
                poll_fn(|waker| {
                    let polled = running.as_mut().poll(waker);
                    if polled.is_pending() {
                        shared.progress.set(if home.borrow().is_some() {
                            Progress::Parked
                        } else {
                            Progress::Stalled
                        });
                    }
                    polled
                })
                .await
            };
            cx.end();
            shared.progress.set(if outcome.is_ok() {
                Progress::Returned
            } else {
                Progress::Failed
            });
            if let Err(error) = outcome {
                shared.error.set(Some(error));
            }
        }
    };
    Task::new(Box::pin(frame), board)
}
