//! Chapters 4 to 9 of the draft of TS 31.113, with pages in [literal bytes](notation::bytes).

mod activation;
mod bench;
mod codes;
mod commands;
mod endless;
mod format;
mod handler;
mod issuer;
mod navigation;
mod notation;
mod trust;
mod values;
mod variables;
mod wait;
