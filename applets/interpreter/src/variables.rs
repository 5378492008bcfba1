//! The permanent and the temporary variable areas (§6.1.2, §6.1.3).

use alloc::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::error::{ErrorCode, Result};
use crate::{Value, limits};

/// A cyclic buffer. The oldest entry comes first.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Permanent(VecDeque<Entry>);

#[derive(Clone, Serialize, Deserialize)]
struct Entry {
    service: ByteBuf,
    id: u8,
    value: Value,
}

impl Entry {
    fn is(&self, service: &[u8], id: u8) -> bool {
        self.id == id && self.service == service
    }

    fn size(&self) -> usize {
        limits::PERMANENT_ENTRY + self.value.bytes.len()
    }
}

impl Permanent {
    pub(crate) fn get(&self, service: &[u8], id: u8) -> Option<&Value> {
        self.0.iter().find(|entry| entry.is(service, id)).map(|entry| &entry.value)
    }

    pub(crate) fn set(&mut self, service: &[u8], id: u8, value: Value) -> Result<()> {
        let entry = Entry { service: service.to_vec().into(), id, value };
        let room = limits::PERMANENT.checked_sub(entry.size()).ok_or(ErrorCode::Memory)?;
        self.0.retain(|old| !old.is(service, id));
        while self.0.iter().map(Entry::size).sum::<usize>() > room {
            self.0.pop_front();
        }
        self.0.push_back(entry);
        Ok(())
    }
}

#[derive(Default)]
pub(crate) struct Temporary(BTreeMap<u8, Value>);

impl Temporary {
    pub(crate) fn get(&self, id: u8) -> Option<&Value> {
        self.0.get(&id)
    }

    pub(crate) fn set(&mut self, id: u8, value: Value) -> Result<()> {
        let others = self.0.iter().filter(|other| *other.0 != id).map(|other| other.1.bytes.len());
        if others.sum::<usize>() + value.bytes.len() > limits::TEMPORARY {
            return Err(ErrorCode::Memory);
        }
        self.0.insert(id, value);
        Ok(())
    }

    pub(crate) fn keep(&mut self, ids: &[u8]) {
        self.0.retain(|id, _| ids.contains(id));
    }
}
