//! The requests to an S3 bucket.

use std::sync::{PoisonError, RwLock};
use std::time::UNIX_EPOCH;

use bytes::Bytes;
use reqwest::header::LOCATION;
use reqwest::{ClientBuilder, Method, Request, Url, redirect};

use super::client::{Client, Reply};
use super::settings::{Addressing, Settings};
use super::signature::{Headers, escaped_path, sha256};
use super::words::{invalid, is_plain};
use crate::store::remote::interface::{Notify, RemoteError};

/// The same limit as the default of `reqwest`.
const MAX_REDIRECTS: usize = 10;

pub struct Bucket {
    client: Client,
    name: String,
    settings: Settings,
    /// The bucket's region, which a reply from the server may correct.
    region: RwLock<String>,
}

/// Returns whether two URLs have the same host, or the same last two labels of their domain.
fn are_related(first: &Url, second: &Url) -> bool {
    let owner = |url: &Url| Some(url.domain()?.rsplit('.').take(2).collect::<Vec<_>>().join("."));
    first.host() == second.host() || owner(first).is_some_and(|own| Some(own) == owner(second))
}

/// Returns the URL that `reply` redirects to, relative to `from`. An upload follows only 307 and 308.
fn redirection(reply: &Reply, method: &Method, from: &Url) -> Option<Url> {
    let status = reply.status.as_u16();
    let redirects =
        matches!(status, 307 | 308) || (method != Method::PUT && matches!(status, 301..=303));
    from.join(reply.headers.get(LOCATION).filter(|_| redirects)?.to_str().ok()?).ok()
}

impl Bucket {
    pub fn open(name: &str, notify: Notify) -> Result<Self, RemoteError> {
        let settings = Settings::read(notify)?;
        // Ceph names the bucket of another tenant as `tenant:bucket`.
        if !name.splitn(2, ':').all(is_plain) {
            return invalid("the name of the bucket is not valid");
        }
        let configure = |builder: ClientBuilder| {
            // A signature holds for one host, so a redirected request is signed anew.
            let builder = builder.redirect(redirect::Policy::none());
            match settings.certificates.clone() {
                Some(certificates) => builder.tls_certs_only(certificates),
                None => builder,
            }
        };
        let is_plain_http = settings.endpoint.as_ref().is_some_and(|url| url.scheme() == "http");
        Ok(Self {
            client: Client::new(configure, is_plain_http, notify)?,
            name: name.to_owned(),
            region: RwLock::new(settings.region.clone()),
            settings,
        })
    }

    /// Sends a request for `object`, and follows redirects to another region or address.
    pub fn send(
        &self,
        method: &Method,
        object: &str,
        body: &Bytes,
        limit: u64,
    ) -> Result<Reply, RemoteError> {
        let mut region = self.region.read().unwrap_or_else(PoisonError::into_inner).clone();
        let mut url = self.url(object, &region)?;
        for _ in 0..=MAX_REDIRECTS {
            // An unrelated host gets no credentials, and a presigned URL needs none.
            let is_presigned = url.query_pairs().any(|(name, _)| name.ends_with("Signature"));
            let gets_keys = !is_presigned && are_related(&url, &self.url(object, &region)?);
            let request = || self.request(method, url.clone(), body, gets_keys.then_some(&region));
            let reply = self.client.send(request, object, limit)?;
            let named = reply.headers.get("x-amz-bucket-region").and_then(|own| own.to_str().ok());
            let moved = named.or(reply.element("Region")).filter(|named| {
                *named != region
                    && is_plain(named)
                    && matches!(reply.status.as_u16(), 301 | 307 | 400)
            });
            if let Some(moved) = moved {
                moved.clone_into(&mut region);
                moved.clone_into(&mut self.region.write().unwrap_or_else(PoisonError::into_inner));
            }
            url = match redirection(&reply, method, &url) {
                Some(next) if next.scheme() == "https" || next.scheme() == url.scheme() => next,
                Some(_) => {
                    let cause = "the server redirects to an address that is not encrypted";
                    return Err(RemoteError::Unreachable(cause.to_owned()));
                }
                None if moved.is_some() => self.url(object, &region)?,
                None => return Ok(reply),
            };
        }
        let cause = format!("the server redirects more than {MAX_REDIRECTS} times");
        Err(RemoteError::Unreachable(cause))
    }

    fn url(&self, object: &str, region: &str) -> Result<Url, RemoteError> {
        let amazon = || {
            Url::parse(&format!("https://s3.{region}.amazonaws.com"))
                .expect("a region is a plain word")
        };
        let mut url = self.settings.endpoint.clone().unwrap_or_else(amazon);
        let (addressing, name) = (self.settings.addressing, &self.name);
        let host = format!("{name}.{}", url.host_str().unwrap_or_default());
        if addressing == Addressing::Host
            && (name.contains(':') || url.set_host(Some(&host)).is_err())
        {
            return invalid(format!(
                "`{host}` cannot be the name of a server, so the bucket must be named in the path"
            ));
        }
        let path = match addressing {
            Addressing::Path => format!("{name}/{object}"),
            Addressing::Host | Addressing::Endpoint => object.to_owned(),
        };
        url.set_path(&format!("{}/{}", url.path().trim_end_matches('/'), escaped_path(&path)));
        Ok(url)
    }

    /// Builds a request. Without a `region` it is unsigned and carries no secrets.
    fn request(&self, method: &Method, url: Url, body: &Bytes, region: Option<&String>) -> Request {
        let Settings { credentials, headers: always, upload_headers, .. } = &self.settings;
        let mut headers = Headers::from([("host", url.authority().to_owned())]);
        if let Some(region) = region {
            headers.extend(always.clone());
            if method == Method::PUT {
                headers.extend(upload_headers.clone());
            }
            if let Some(credentials) = credentials {
                let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as i64;
                credentials.sign(method.as_str(), &url, &sha256(body), &mut headers, region, now);
            }
        }
        let mut request = Request::new(method.clone(), url);
        for (name, value) in headers {
            request
                .headers_mut()
                .insert(name, value.parse().expect("the variables have been checked"));
        }
        *request.body_mut() = (method == Method::PUT).then(|| body.clone().into());
        request
    }
}
