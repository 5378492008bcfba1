//! An applet's state as CBOR, which names its fields, so that the type can gain some.

use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};

use ciborium::Value;
use serde::{Serialize, de::DeserializeOwned};

pub(crate) fn encode<S: Serialize>(state: &S) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    ciborium::into_writer(state, &mut bytes).map(|()| bytes).map_err(|error| match error {
        ciborium::ser::Error::Value(why) => why,
        other => other.to_string(),
    })
}

/// Reads a state, and takes each field that it lacks from the default one.
pub(crate) fn decode<S: Default + Serialize + DeserializeOwned>(bytes: &[u8]) -> Result<S, String> {
    if let Ok(state) = ciborium::from_reader(bytes) {
        return Ok(state);
    }
    let as_value =
        |state: &S| Value::serialized(state).map_err(|ciborium::value::Error::Custom(why)| why);
    let mut stored: Value = ciborium::from_reader(bytes).map_err(|_| "it is no CBOR")?;
    let default = as_value(&S::default())?;
    let state = loop {
        let why = match stored.deserialized() {
            Ok(state) => break state,
            Err(ciborium::value::Error::Custom(why)) => why,
        };
        // Only the field that serde misses is added, since a map may lack a key for good reason.
        let missing = why.strip_prefix("missing field `").and_then(|rest| rest.strip_suffix('`'));
        if !missing.is_some_and(|field| add_field(&mut stored, &default, field)) {
            return Err(why);
        }
    };
    // A field that has come while another has gone was probably renamed, and its value is not lost.
    match lost_field(&stored, &as_value(&state)?) {
        Some(field) => Err(format!("the field `{field}` is gone, and another has come")),
        None => Ok(state),
    }
}

fn get<'a>(map: &'a [(Value, Value)], key: &Value) -> Option<&'a Value> {
    map.iter().find(|entry| entry.0 == *key).map(|entry| &entry.1)
}

/// Returns whether `default` has the field somewhere that `stored` has not.
fn add_field(stored: &mut Value, default: &Value, field: &str) -> bool {
    let (Value::Map(stored), Value::Map(default)) = (stored, default) else { return false };
    let name = Value::from(field);
    if let (None, Some(value)) = (get(stored, &name), get(default, &name)) {
        stored.push((name, value.clone()));
        return true;
    }
    stored.iter_mut().any(|(key, inner)| {
        get(default, key).is_some_and(|default| add_field(inner, default, field))
    })
}

fn lost_field<'a>(stored: &'a Value, kept: &Value) -> Option<&'a str> {
    let (Value::Map(stored), Value::Map(kept)) = (stored, kept) else { return None };
    stored.iter().find_map(|(key, inner)| {
        get(kept, key).map_or(key.as_text(), |kept| lost_field(inner, kept))
    })
}
