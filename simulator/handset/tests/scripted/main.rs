//! The handset against a card that follows a script of literal bytes, and is not our framework.

mod bench;
mod dialogue;
mod events;
mod link;
mod local;
mod network;
mod strictness;
mod time;
