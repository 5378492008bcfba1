//! The card to an image and back.

use alloc::{
    boxed::Box,
    rc::Rc,
    string::{String, ToString},
    vec::Vec,
};
use core::hash::{Hash, Hasher};

use stkit_api::AnyApplet;
use stkit_api::host::Instance;
use stkit_api::install::Aid;

use super::Card;
use crate::files::Files;
use crate::image::Image;
use crate::isolate::isolate;
use crate::key_sets::KeySets;
use crate::registry::{Registry, Revived};
use crate::{CardError, ImageError, Observation};

type Writer = dyn FnMut(&[u8]) -> Result<(), String>;

/// Where the card saves itself.
pub(super) struct Store {
    write: Box<Writer>,
    last: Saved,
}

/// What the card falls back to.
struct Saved {
    image: Vec<u8>,
    /// Kept alive, since one may be deleted and have to come back.
    instances: Vec<(Aid, &'static str, Rc<dyn Instance>)>,
}

impl Card {
    /// All that the card keeps without power: files, codes, keys, counters, the registry, and the
    /// state of each applet.
    pub fn to_image(&self) -> Result<Vec<u8>, CardError> {
        let runtime = &*self.runtime;
        let registry = runtime.registry.borrow().store().map_err(CardError::Save)?;
        let (files, key_sets) = (runtime.files.borrow(), runtime.key_sets.borrow().store());
        let image = Image { files: files.store(), codes: files.codes.clone(), key_sets, registry };
        image.encode().map_err(CardError::Save)
    }

    /// Hashes the applets' states and events, and the files. That tells two cards apart far faster
    /// than their images do, and pays no heed to counters. The value may differ between releases.
    #[doc(hidden)]
    pub fn hash_memory(&self, hasher: &mut impl Hasher) {
        self.runtime.registry.borrow().hash_applets(hasher);
        self.runtime.files.borrow().written().for_each(|file| file.content.hash(hasher));
    }

    /// Opens an image, with the applets that this program has.
    ///
    /// One that is not among them, or whose state no longer decodes, is
    /// [dormant](crate::AppletInfo::dormant): it is never triggered, and keeps all that it has.
    pub fn from_image(image: &[u8], applets: &[AnyApplet]) -> Result<Self, ImageError> {
        let card = Self::new();
        card.load(image, |_, name| {
            let applet = applets.iter().find(|applet| applet.name() == name)?;
            Some((applet.name(), isolate(|| applet.instantiate())))
        })?;
        Ok(card)
    }

    /// Has the card hand its image to `write` whenever that has changed, before it answers.
    ///
    /// If `write` fails, the card goes back to the last image, drops its proactive session, and
    /// answers with a memory error. The card as it is now counts as written.
    pub fn save_with(
        &mut self,
        write: impl FnMut(&[u8]) -> Result<(), String> + 'static,
    ) -> Result<(), CardError> {
        let last = self.saved(self.to_image()?);
        (self.store, self.is_plain) =
            (Some(Box::new(Store { write: Box::new(write), last })), false);
        Ok(())
    }

    /// Replaces all that an image holds, and returns the registry that was.
    fn load(
        &self,
        image: &[u8],
        revive: impl Fn(&Aid, &str) -> Option<Revived>,
    ) -> Result<Registry, ImageError> {
        let Image { files, codes, key_sets, registry } = Image::decode(image)?;
        let files = Files::restore(files, codes).map_err(ImageError::damaged)?;
        let key_sets = KeySets::restore(key_sets).map_err(ImageError::damaged)?;
        let registry = Registry::restore(registry, revive).map_err(ImageError::Damaged)?;
        self.runtime.files.replace(files);
        self.runtime.key_sets.replace(key_sets);
        let old = self.runtime.registry.replace(registry);
        self.runtime.read_menu_title();
        Ok(old)
    }

    fn saved(&self, image: Vec<u8>) -> Saved {
        let registry = self.runtime.registry.borrow();
        let awake = registry.all().map(|(_, entry)| entry).filter(|entry| entry.dormant.is_none());
        Saved {
            image,
            instances: awake
                .map(|entry| (entry.aid.clone(), entry.name, entry.instance.clone()))
                .collect(),
        }
    }

    /// IMG-1, IMG-2: writes the image if it has changed, or else undoes the change.
    pub(super) fn save(&mut self) -> Result<(), CardError> {
        let Some(mut store) = self.store.take() else { return Ok(()) };
        let written = self.to_image().and_then(|image| {
            if image != store.last.image {
                (store.write)(&image).map_err(CardError::Save)?;
                let old = core::mem::replace(&mut store.last, self.saved(image));
                // That is the end of an applet that has been deleted.
                isolate(|| drop(old)).ok();
            }
            Ok(())
        });
        if let Err(error) = &written {
            self.runtime.observe(|| Observation::NotSaved(error.to_string()));
            self.fall_back(&store.last);
        }
        self.store = Some(store);
        written
    }

    fn fall_back(&mut self, Saved { image, instances }: &Saved) {
        self.end_session();
        let revive = |aid: &Aid, _: &str| {
            let (_, name, instance) = instances.iter().find(|known| known.0 == *aid)?;
            Some((*name, Ok(instance.clone())))
        };
        // The card wrote that image itself, so it loads.
        if let Ok(mut old) = self.load(image, revive) {
            self.runtime.registry.borrow_mut().inherit_session(&mut old);
            isolate(|| drop(old)).ok();
        }
    }
}
