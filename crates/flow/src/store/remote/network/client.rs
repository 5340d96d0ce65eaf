//! HTTP requests that wait for a slow link, and are repeated while a server is in trouble.

use std::error::Error;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use reqwest::header::{HeaderMap, RETRY_AFTER};
use reqwest::{ClientBuilder, Request, StatusCode};
use tokio::runtime::Runtime;
use tokio::time::timeout;

use super::words::{is_plain, variable};
use crate::store::remote::interface::{Notify, RemoteError};

/// The seconds of silence after which a request is first given up, unless `ANTENNA_TIMEOUT` is set.
const PATIENCE: f64 = 15.0;
/// The system buffers an upload, which hides its progress. So it gets the time that it takes at
/// this many bytes a second.
const SLOWEST_UPLOAD: f64 = 1e4;
/// Each doubles the time that is allowed.
const MAX_TIMEOUTS: u32 = 3;
/// The pauses double from this share of the patience, so seven of them last a minute.
const FIRST_PAUSE: f64 = 1.0 / 30.0;
const MAX_RETRIES: u32 = 7;
/// A server that has never been reached is probably not there.
const MAX_RETRIES_UNREACHED: u32 = 2;
/// No `Retry-After` is followed beyond this many times the patience.
const LONGEST_PAUSE: u32 = 4;

pub struct Client {
    http: reqwest::Client,
    runtime: Runtime,
    patience: Duration,
    was_reached: AtomicBool,
    notify: Notify,
    notified: Once,
}

pub struct Reply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

enum Mishap {
    Silence(Duration),
    TooLarge,
    Transport(reqwest::Error),
}

impl Reply {
    /// An element of S3's error page. Nothing else of a page is shown, as it may echo credentials.
    pub fn element(&self, name: &str) -> Option<&str> {
        let (_, rest) = str::from_utf8(&self.body).ok()?.split_once(&format!("<{name}>"))?;
        Some(rest.split_once('<')?.0).filter(|text| text.len() < 60 && is_plain(text))
    }

    pub fn describe(&self) -> String {
        let code = self.element("Code").map(|code| format!(" ({code})")).unwrap_or_default();
        format!("the server answers {}{code}", self.status)
    }

    fn is_transient(&self) -> bool {
        match self.status.as_u16() {
            400 | 409 => {
                matches!(self.element("Code"), Some("RequestTimeout" | "OperationAborted"))
            }
            status => matches!(status, 408 | 429 | 500 | 502..=504),
        }
    }

    fn retry_after(&self) -> Option<Duration> {
        self.headers.get(RETRY_AFTER)?.to_str().ok()?.parse().ok().map(Duration::from_secs)
    }
}

/// The root cause, without the URL, which may hold a token.
fn describe(error: reqwest::Error) -> String {
    let error = error.without_url();
    let root = std::iter::successors(error.source(), |cause| (*cause).source()).last();
    root.map_or(error.to_string(), |root| format!("{error}: {root}"))
}

impl Client {
    /// A machine without certificates can still serve a client that `is_plain_http`.
    pub fn new(
        configure: impl Fn(ClientBuilder) -> ClientBuilder,
        is_plain_http: bool,
        notify: Notify,
    ) -> Result<Self, RemoteError> {
        // It fails only if a provider is installed already.
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum ciphers, which take minutes to build"
        )]
        rustls::crypto::ring::default_provider().install_default().ok();
        let seconds = variable("ANTENNA_TIMEOUT").map_or(Some(PATIENCE), |text| text.parse().ok());
        let seconds =
            seconds.filter(|seconds| (1e-3..=1e6).contains(seconds)).ok_or_else(|| {
                RemoteError::Invalid(
                    "ANTENNA_TIMEOUT must be a positive number of seconds".to_owned(),
                )
            })?;
        let builder = || {
            let builder =
                ClientBuilder::new().user_agent(concat!("qcd-antenna/", env!("CARGO_PKG_VERSION")));
            // By default a connection is dropped when a slow reader keeps its window shut.
            #[cfg(target_os = "linux")]
            let builder = builder.tcp_user_timeout(None);
            configure(builder)
        };
        let http = builder().build().or_else(|error| {
            if is_plain_http { builder().tls_certs_only([]).build() } else { Err(error) }
        });
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build();
        Ok(Self {
            http: http.map_err(|error| RemoteError::Unreachable(describe(error)))?,
            runtime: runtime.map_err(|error| RemoteError::Unreachable(error.to_string()))?,
            patience: Duration::from_secs_f64(seconds),
            was_reached: AtomicBool::new(false),
            notify,
            notified: Once::new(),
        })
    }

    /// `request` is called for each attempt, as a signature expires. The reply is the file `name`,
    /// and may have `limit` bytes.
    pub fn send(
        &self,
        request: impl Fn() -> Request,
        name: &str,
        limit: u64,
    ) -> Result<Reply, RemoteError> {
        let (mut retries, mut timeouts) = (0, 0);
        loop {
            let mut pause = self.patience.mul_f64(FIRST_PAUSE) * (1 << retries);
            let (cause, is_last) =
                match self.runtime.block_on(self.attempt(request(), 1 << timeouts, limit)) {
                    Ok(reply) if !reply.is_transient() => return Ok(reply),
                    Ok(reply) => {
                        pause = pause.max(
                            reply
                                .retry_after()
                                .unwrap_or_default()
                                .min(self.patience * LONGEST_PAUSE),
                        );
                        (reply.describe(), false)
                    }
                    Err(Mishap::TooLarge) => return Err(RemoteError::oversized(name, limit)),
                    Err(Mishap::Silence(time)) => {
                        timeouts += 1;
                        (
                            format!(
                                "timed out after {:.1} s without an answer",
                                time.as_secs_f64()
                            ),
                            timeouts == MAX_TIMEOUTS,
                        )
                    }
                    Err(Mishap::Transport(error)) => {
                        let is_absent =
                            error.is_connect() && !self.was_reached.load(Ordering::Relaxed);
                        let is_last =
                            error.is_redirect() || (is_absent && retries >= MAX_RETRIES_UNREACHED);
                        (describe(error), is_last)
                    }
                };
            if is_last || retries == MAX_RETRIES {
                return Err(RemoteError::Unreachable(format!(
                    "{cause}, at attempt {}",
                    retries + 1
                )));
            }
            self.notified.call_once(|| (self.notify)(&format!("{cause}; trying again")));
            std::thread::sleep(pause);
            retries += 1;
        }
    }

    async fn attempt(&self, request: Request, leniency: u32, limit: u64) -> Result<Reply, Mishap> {
        let upload = request.body().and_then(|body| body.as_bytes()).map_or(0, <[u8]>::len);
        let patience = self.patience * leniency;
        let allowed = patience + Duration::from_secs_f64(upload as f64 / SLOWEST_UPLOAD) * leniency;
        let response = timeout(allowed, self.http.execute(request)).await;
        let mut response =
            response.map_err(|_| Mishap::Silence(allowed))?.map_err(Mishap::Transport)?;
        self.was_reached.store(true, Ordering::Relaxed);
        let (declared, mut body) = (response.content_length().unwrap_or(0), Vec::new());
        while declared.max(body.len() as u64) <= limit {
            let chunk =
                timeout(patience, response.chunk()).await.map_err(|_| Mishap::Silence(patience))?;
            match chunk.map_err(Mishap::Transport)? {
                Some(chunk) => body.extend_from_slice(&chunk),
                None => {
                    return Ok(Reply {
                        status: response.status(),
                        headers: response.headers().clone(),
                        body,
                    });
                }
            }
        }
        Err(Mishap::TooLarge)
    }
}
