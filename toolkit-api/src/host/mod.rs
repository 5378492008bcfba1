//! The seam between this crate and the framework that runs its applets.
//!
//! It is public only so that the framework can reach it, and is no part of the stable API.

#![allow(missing_docs, reason = "the methods that call these are documented")]
#![allow(missing_debug_implementations, reason = "no author sees these types")]

mod task;

use alloc::{rc::Rc, vec::Vec};
use core::{cell::RefMut, time::Duration};

use serde::{Deserialize, Serialize};
pub(crate) use task::Board;
pub use task::{Instance, Progress, Task};

use crate::error::SimViewError;
use crate::install::{InstallParameters, Tar};
use crate::modes::{Acknowledgement, Record, Seek};
use crate::wire::object::{CommandType, FileId, Icon, ItemId, ServiceId, TimerId};
use crate::{Event, MeProfile, Polling, Result, ToolkitError};

/// An installed applet's place in the framework's slab.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AppletId(pub usize);

/// What the framework does for a running applet.
pub trait Host {
    fn registry(&self) -> RefMut<'_, dyn Registry>;

    fn profile(&self) -> Option<MeProfile>;

    /// Lets the observer know that an applet has asked for a timer in vain.
    fn note_no_timer(&self, applet: AppletId);

    /// Passes a command through the filter and leaves it for the terminal.
    fn submit(&self, applet: AppletId, list: &[u8]) -> Result<(), ToolkitError>;

    /// Hands over the TERMINAL RESPONSE, if it has come.
    fn take_response(&self, into: &mut heapless::Vec<u8, 255>) -> bool;

    /// Records the response to the envelope in hand.
    fn post(&self, acknowledgement: Acknowledgement, data: Vec<u8>);

    /// Works on a file with the applet's rights. See [`FileOperation`] for what is returned.
    fn operate(
        &self,
        applet: AppletId,
        cursor: &mut Cursor,
        operation: FileOperation<'_>,
    ) -> Result<usize, SimViewError>;

    /// Makes a command packet with the next outgoing counter, and returns it with that counter.
    fn seal(&self, applet: AppletId, key_set: u8, tar: Tar, data: &[u8]) -> Result<(Vec<u8>, u64)>;

    fn decipher(&self, applet: AppletId, kic: u8, data: &mut [u8]) -> Result<()>;
}

/// A file context, as places in the card's table of files. The default is the MF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    pub directory: u16,
    pub file: Option<u16>,
    /// From 1; zero if the pointer is not set.
    pub record: u8,
}

/// What applets, the terminal and remote management can do to a file. One that fails does nothing.
pub enum FileOperation<'a> {
    Select(FileId),
    /// Copies the header of GSM 11.11 §9.2.1, of the current file or else directory. Returns its size.
    Header {
        of_directory: bool,
        into: &'a mut [u8],
    },
    ReadBinary {
        offset: usize,
        into: &'a mut [u8],
    },
    UpdateBinary {
        offset: usize,
        data: &'a [u8],
    },
    ReadRecord {
        record: Record,
        offset: usize,
        into: &'a mut [u8],
    },
    UpdateRecord {
        record: Record,
        offset: usize,
        data: &'a [u8],
    },
    /// Returns the number of the record.
    Seek {
        from: Seek,
        pattern: &'a [u8],
    },
    /// Copies the new record, and returns its size.
    Increase {
        by: &'a [u8],
        into: &'a mut [u8],
    },
    SetInvalidated(bool),
}

/// The framework's side of [`ToolkitRegistry`](crate::ToolkitRegistry).
pub trait Registry {
    fn set_events(&mut self, applet: AppletId, events: &[Event]) -> Result<(), ToolkitError>;
    fn clear_event(&mut self, applet: AppletId, event: Event) -> Result<(), ToolkitError>;
    fn is_event_set(&self, applet: AppletId, event: Event) -> bool;
    fn allow_nested(&mut self, applet: AppletId, event: Event, allowed: bool);
    fn init_menu_entry(
        &mut self,
        applet: AppletId,
        entry: CodedEntry,
    ) -> Result<ItemId, ToolkitError>;
    fn change_menu_entry(
        &mut self,
        applet: AppletId,
        id: ItemId,
        entry: CodedEntry,
    ) -> Result<(), ToolkitError>;
    fn show_menu_entry(
        &mut self,
        applet: AppletId,
        id: ItemId,
        shown: bool,
    ) -> Result<(), ToolkitError>;
    fn allocate_timer(&mut self, applet: AppletId) -> Result<TimerId, ToolkitError>;
    fn release_timer(&mut self, applet: AppletId, timer: TimerId) -> Result<(), ToolkitError>;
    fn allocate_service(&mut self, applet: AppletId) -> Result<ServiceId, ToolkitError>;
    fn release_service(&mut self, applet: AppletId, service: ServiceId)
    -> Result<(), ToolkitError>;
    fn request_polling(&mut self, applet: AppletId, polling: Polling) -> Result<(), ToolkitError>;
    fn poll_interval(&self, applet: AppletId) -> Option<Duration>;
    fn parameters(&self, applet: AppletId) -> &InstallParameters;
}

/// A menu entry with its text as an alpha identifier's bytes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CodedEntry {
    pub text: Vec<u8>,
    pub help: bool,
    pub next_action: Option<CommandType>,
    pub icon: Option<Icon>,
}

/// An envelope. All the applets of one event share it.
#[derive(Clone, Debug, Default)]
pub struct RawEnvelope {
    pub tag: u8,
    pub list: Vec<u8>,
}

/// Whose context it is, and on which card.
pub struct Call {
    pub host: Rc<dyn Host>,
    pub applet: AppletId,
}

/// An event, and which handlers come with it.
pub struct Triggering {
    pub event: Event,
    pub envelope: Option<Rc<RawEnvelope>>,
    pub may_send: bool,
    pub may_post: bool,
}
