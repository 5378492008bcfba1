use std::io::Read;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use stkit_gateway::{MAX_DECK, Request, Response, Url, Web};
use ureq::tls::{PemItem, RootCerts, TlsConfig};

use crate::sockets::AllowedHosts;
use crate::{Sockets, input};

/// The most bytes in the status line and the headers of an answer.
const MAX_HEAD: usize = 64 << 10;

/// The real web, over HTTP and HTTPS. It uses no proxy.
///
/// Servers are trusted by Mozilla's roots, or by those in the file that `SSL_CERT_FILE` names.
#[derive(Clone, Debug)]
pub struct Http {
    allowed: AllowedHosts,
    stand_in: Option<SocketAddr>,
    timeout: Duration,
}

impl Http {
    /// Reaches the hosts that these sockets do: the loopback, and those that are allowed.
    pub fn new(sockets: &Sockets) -> Self {
        Self { allowed: sockets.allowed.clone(), stand_in: None, timeout: Duration::from_secs(10) }
    }

    /// Has this server stand for every host, in plain HTTP. The `Host` header says which is meant.
    #[must_use]
    pub fn stand_in(self, server: SocketAddr) -> Self {
        Self { stand_in: Some(server), ..self }
    }

    /// How long one request may take, if not 10 seconds.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Where a request really goes.
    fn address(&self, wanted: &Url) -> Result<Url, String> {
        let mut url = match self.stand_in {
            Some(server) => {
                Url::parse(&format!("http://{server}")).map_err(|error| error.to_string())?
            }
            None => wanted.clone(),
        };
        url.set_path(wanted.path());
        url.set_query(wanted.query());
        url.set_fragment(None);
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let is_allowed = match host.parse::<IpAddr>() {
            Ok(ip) => self.allowed.has_address(ip),
            Err(_) => self.allowed.has_name(host),
        };
        if is_allowed { Ok(url) } else { Err(AllowedHosts::refusal(host).to_string()) }
    }

    fn exchange(
        &self,
        request: &Request,
        url: &Url,
        tls: TlsConfig,
    ) -> Result<Response, ureq::Error> {
        let config =
            ureq::Agent::config_builder().max_redirects(0).http_status_as_error(false).proxy(None);
        let agent = config
            .timeout_global(Some(self.timeout))
            .max_response_header_size(MAX_HEAD)
            .tls_config(tls)
            .user_agent("stkit")
            .build()
            .new_agent();
        let port = request.url.port().map(|port| format!(":{port}")).unwrap_or_default();
        let head =
            ureq::http::Request::builder().uri(url.as_str()).header("Accept", "text/vnd.wap.wml");
        let head =
            head.header("Host", format!("{}{port}", request.url.host_str().unwrap_or_default()));
        let reply = match &request.form {
            Some(form) => agent.run(
                head.method("POST")
                    .header("Content-Type", "application/x-www-form-urlencoded")
                    .body(form.as_str())?,
            ),
            None => agent.run(head.body(())?),
        };
        let ((head, body), mut content) = (reply?.into_parts(), Vec::new());
        body.into_reader().take(MAX_DECK as u64 + 1).read_to_end(&mut content)?;
        let headers = head.headers.iter().filter_map(|(name, value)| {
            Some((name.as_str(), str::from_utf8(value.as_bytes()).ok()?))
        });
        Ok(headers.fold(Response::new(head.status.as_u16(), content), |response, (name, value)| {
            response.header(name, value)
        }))
    }
}

impl Web for Http {
    fn fetch(&self, request: &Request) -> Result<Response, String> {
        let url = self.address(&request.url)?;
        let tls = if url.scheme() == "https" { tls()? } else { TlsConfig::default() };
        self.exchange(request, &url, tls).map_err(|error| match error {
            ureq::Error::Timeout(_) => "the server did not answer in time".into(),
            ureq::Error::Io(error) => error.to_string(),
            other => other.to_string(),
        })
    }
}

fn tls() -> Result<TlsConfig, String> {
    let roots = match std::env::var_os("SSL_CERT_FILE") {
        None => RootCerts::WebPki,
        Some(path) => {
            let pem = input::read_bytes(path.as_ref(), input::MAX_FILE)
                .map_err(|error| format!("SSL_CERT_FILE: {error}"))?;
            let certificates = ureq::tls::parse_pem(&pem).filter_map(|item| match item {
                Ok(PemItem::Certificate(certificate)) => Some(certificate),
                _ => None,
            });
            certificates.collect::<Vec<_>>().into()
        }
    };
    let config = with_ciphers(TlsConfig::builder().root_certs(roots));
    config
        .map(|config| config.build())
        .ok_or("HTTPS needs an ARM64 processor, or an x86-64 one with AVX2 and ADX".into())
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn with_ciphers(config: ureq::tls::TlsConfigBuilder) -> Option<ureq::tls::TlsConfigBuilder> {
    #[cfg(target_arch = "x86_64")]
    let is_able = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("adx");
    #[cfg(target_arch = "aarch64")]
    let is_able = std::arch::is_aarch64_feature_detected!("aes")
        && std::arch::is_aarch64_feature_detected!("sha2");
    is_able.then(|| {
        config.unversioned_rustls_crypto_provider(rustls_graviola::default_provider().into())
    })
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn with_ciphers(_: ureq::tls::TlsConfigBuilder) -> Option<ureq::tls::TlsConfigBuilder> {
    None
}
