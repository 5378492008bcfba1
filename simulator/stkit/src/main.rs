//! The command line, with the bundled applets.

fn main() -> std::process::ExitCode {
    stkit::cli::main([
        stkit_hello::Hello.into(),
        stkit_wallet::Wallet.into(),
        stkit_reminder::Reminder.into(),
        stkit_call_guard::CallGuard.into(),
        stkit_multi_imsi::MultiImsi.into(),
        stkit_http_client::HttpClient.into(),
        stkit_web_server::WebServer.into(),
        stkit_nearby::Nearby.into(),
        stkit_interpreter::Interpreter::new().into(),
    ])
}
