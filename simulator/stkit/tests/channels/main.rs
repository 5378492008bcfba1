//! Channels from the applet to the far end. Each test runs in memory and on the loopback's sockets.

/// Makes two tests of each function, one for each network.
macro_rules! on_both_networks {
    ($($test:ident),* $(,)?) => {
        mod memory {
            $(#[test] fn $test() -> stkit::Result<()> {
                super::$test(&mut super::Bench::new(stkit::Phone::builder())?)
            })*
        }
        mod sockets {
            $(#[test] fn $test() -> stkit::Result<()> {
                super::$test(&mut super::Bench::on_sockets()?)
            })*
        }
    };
}

mod bench;
mod client;
mod flow;
mod owners;
mod server;
