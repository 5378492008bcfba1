//! The rules of `docs/framework.md`. A test's name starts with the id of its rule.

mod apdus;
mod availability;
mod busy;
mod channels;
mod coverage;
mod event_list;
mod failures;
mod filter;
mod installation;
mod menu;
mod messages;
mod observer;
mod polling;
mod proactive;
mod reentry;
mod registration;
mod reset;
mod responses;
mod services;
mod support;
mod system;
mod timers;
mod triggering;
