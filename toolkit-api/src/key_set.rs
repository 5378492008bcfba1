use crate::install::{InstallParameters, Tar};
use crate::{Result, ToolkitError};

/// Leave to secure packets for one TAR with one of the card's key sets. It holds no key.
///
/// [`Context::key_set`](crate::Context::key_set) hands it out, and
/// [`Context::secure`](crate::Context::secure) takes it. It is of no use to any other applet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeySet {
    pub(crate) number: u8,
    pub(crate) tar: Tar,
}

impl KeySet {
    /// The one that is `wanted`, or else the first.
    pub(crate) fn granted(parameters: &InstallParameters, wanted: Option<Self>) -> Result<Self> {
        let InstallParameters { key_sets, tars, .. } = parameters;
        let mut all =
            key_sets.iter().flat_map(|&number| tars.iter().map(move |&tar| Self { number, tar }));
        Ok(all
            .find(|&keys| wanted.is_none_or(|wanted| wanted == keys))
            .ok_or(ToolkitError::KeySetNotGranted)?)
    }

    /// The number of the key set on the card, 1 to 15.
    pub fn number(self) -> u8 {
        self.number
    }

    /// The TAR that its packets carry.
    pub fn tar(self) -> Tar {
        self.tar
    }
}
