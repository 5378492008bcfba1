//! A bank for the USAT Interpreter. Start it, and log in from another terminal as Ada, with 1234:
//!
//! ```sh
//! cargo run --example bank
//! cargo run -- phone --page applets/interpreter/examples/bank/bank.wml
//! ```

mod server;

use std::net::TcpListener;

fn main() -> std::io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:8000")?;
    println!(
        "The bank is at http://{}/. Log in as Ada, with the PIN 1234.",
        listener.local_addr()?
    );
    server::serve(&listener);
    Ok(())
}
