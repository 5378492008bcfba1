//! The handset against a card that follows a script of literal bytes, and is not our framework.

mod bench;
mod channels;
mod dialogue;
mod events;
mod link;
mod local;
mod network;
mod services;
mod strictness;
mod time;
