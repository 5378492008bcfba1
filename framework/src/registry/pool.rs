//! The allocator of timers, channels and service identifiers.

use stkit_api::host::AppletId;

/// The identifiers `FIRST` to `LAST`. Each has one owner at most, and a `T` for how it is used.
#[derive(Default)]
pub(crate) struct Pool<T, const FIRST: u8, const LAST: u8>([Option<(AppletId, T)>; 8]);

impl<T: Default, const FIRST: u8, const LAST: u8> Pool<T, FIRST, LAST> {
    #[inline]
    fn index(id: u8) -> Option<usize> {
        (FIRST..=LAST).contains(&id).then(|| usize::from(id - FIRST))
    }

    #[inline]
    pub(crate) fn get(&self, id: u8) -> Option<&(AppletId, T)> {
        self.0[Self::index(id)?].as_ref()
    }

    #[inline]
    pub(crate) fn owner(&self, id: u8) -> Option<AppletId> {
        self.get(id).map(|(owner, _)| *owner)
    }

    pub(crate) fn use_mut(&mut self, id: u8) -> Option<&mut T> {
        self.0[Self::index(id)?].as_mut().map(|(_, how)| how)
    }

    pub(crate) fn uses_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().flatten().map(|(_, how)| how)
    }

    pub(crate) fn into_held(self) -> impl Iterator<Item = (u8, AppletId, T)> {
        (FIRST..).zip(self.0).filter_map(|(id, held)| held.map(|(owner, how)| (id, owner, how)))
    }

    pub(crate) fn held_by(&self, applet: AppletId) -> impl Iterator<Item = u8> {
        (FIRST..=LAST).filter(move |&id| self.owner(id) == Some(applet))
    }

    pub(crate) fn is_below(&self, applet: AppletId, quota: u8) -> bool {
        self.held_by(applet).count() < quota.into()
    }

    /// Gives the applet the lowest free identifier. TMR-2: a quota reserves nothing.
    pub(crate) fn allocate(&mut self, applet: AppletId, quota: u8) -> Option<u8> {
        let free = (FIRST..=LAST).find(|&id| self.get(id).is_none());
        let id = free.filter(|_| self.is_below(applet, quota))?;
        self.assign(id, applet, T::default());
        Some(id)
    }

    /// Gives the applet this identifier, whoever had it, if there is such a one.
    pub(crate) fn assign(&mut self, id: u8, applet: AppletId, how: T) {
        if let Some(index) = Self::index(id) {
            self.0[index] = Some((applet, how));
        }
    }

    /// Frees the identifier, and returns whether it was the applet's to free.
    pub(crate) fn release(&mut self, id: u8, applet: AppletId) -> bool {
        Self::index(id)
            .and_then(|index| self.0[index].take_if(|(owner, _)| *owner == applet))
            .is_some()
    }

    pub(crate) fn release_all(&mut self, applet: AppletId) {
        for id in FIRST..=LAST {
            self.release(id, applet);
        }
    }
}
