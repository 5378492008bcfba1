//! The test harness as an applet's author uses it. None of this needs the feature `cli`.

mod authors;
mod failures;
mod files;
mod long_runs;
mod packets;
mod reentry;
mod scenarios;
mod second_card;
mod support;
