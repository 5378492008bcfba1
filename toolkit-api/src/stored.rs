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
    let direct = match ciborium::from_reader::<S, _>(bytes).ok() {
        Some(state) if encode(&state).is_ok_and(|again| again == bytes) => return Ok(state),
        other => other,
    };
    let as_value =
        |state: &S| Value::serialized(state).map_err(|ciborium::value::Error::Custom(why)| why);
    let original: Value = ciborium::from_reader(bytes).map_err(|_| "it is no CBOR")?;
    let (mut stored, default) = (original.clone(), as_value(&S::default())?);
    let state = direct.map_or_else(|| complete(&mut stored, &default), Ok)?;
    let kept = as_value(&state)?;
    if !has_gained(&original, &kept) {
        return Ok(state);
    }
    // A field that has come while another has gone was probably renamed, and its value is not lost.
    if let Some(field) = lost_field(&original, &kept) {
        return Err(format!("the field `{field}` is gone, and another has come"));
    }
    add_options(&mut stored, &kept, &default);
    Ok(stored.deserialized().unwrap_or(state))
}

/// Adds only the fields that serde misses, since a map may lack a key for good reason.
fn complete<S: DeserializeOwned>(stored: &mut Value, default: &Value) -> Result<S, String> {
    loop {
        let why = match stored.deserialized() {
            Ok(state) => return Ok(state),
            Err(ciborium::value::Error::Custom(why)) => why,
        };
        let missing = why.strip_prefix("missing field `").and_then(|rest| rest.strip_suffix('`'));
        if !missing.is_some_and(|field| add_field(stored, default, field)) {
            return Err(why);
        }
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

/// Serde does not miss an `Option`, but makes it `None`, whatever the default state has.
fn add_options(stored: &mut Value, kept: &Value, default: &Value) {
    let (Value::Map(stored), Value::Map(kept), Value::Map(default)) = (stored, kept, default)
    else {
        return;
    };
    for (key, default) in default {
        match (stored.iter_mut().find(|entry| entry.0 == *key), get(kept, key)) {
            (Some((_, inner)), Some(kept)) => add_options(inner, kept, default),
            (None, Some(Value::Null)) => stored.push((key.clone(), default.clone())),
            _ => {}
        }
    }
}

fn has_gained(stored: &Value, kept: &Value) -> bool {
    let (Value::Map(stored), Value::Map(kept)) = (stored, kept) else { return false };
    kept.iter().any(|(key, inner)| get(stored, key).is_none_or(|old| has_gained(old, inner)))
}

/// A value that a new field has taken over, as by `#[serde(alias)]`, is not lost.
fn lost_field<'a>(stored: &'a Value, kept: &Value) -> Option<&'a str> {
    let (Value::Map(stored), Value::Map(kept)) = (stored, kept) else { return None };
    let has_moved =
        |value: &Value| kept.iter().any(|(key, new)| new == value && get(stored, key).is_none());
    stored.iter().find_map(|(key, inner)| match get(kept, key) {
        Some(kept) => lost_field(inner, kept),
        None => key.as_text().filter(|_| !has_moved(inner)),
    })
}
