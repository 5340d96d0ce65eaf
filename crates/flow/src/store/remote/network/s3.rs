//! An S3 bucket, set up by the variables that Amazon's own tools read.

use std::sync::{PoisonError, RwLock};
use std::time::UNIX_EPOCH;

use bytes::Bytes;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::{Certificate, ClientBuilder, Method, Request, Url, redirect};

use super::client::{Client, Reply};
use super::signature::{Credentials, Headers, sha256};
use super::words::{is_plain, variable};
use crate::store::remote::interface::{Notify, RemoteError, without_secrets};

/// What is escaped in a path that is signed.
const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');
/// Variables that are sent as headers of an upload.
const ENCRYPTION: [(&str, &str); 2] = [
    ("AWS_SERVER_SIDE_ENCRYPTION", "x-amz-server-side-encryption"),
    ("AWS_SSE_KMS_KEY_ID", "x-amz-server-side-encryption-aws-kms-key-id"),
];

pub struct Bucket {
    client: Client,
    name: String,
    /// Amazon's, for the region, if there is none.
    endpoint: Option<Url>,
    /// A server may correct it.
    region: RwLock<String>,
    /// Without them, access is anonymous. No metadata service is asked, as that hangs on a cluster.
    credentials: Option<Credentials>,
    upload_headers: Headers,
}

fn invalid<T>(cause: impl ToString) -> Result<T, RemoteError> {
    Err(RemoteError::Invalid(cause.to_string()))
}

/// A variable that goes into a header.
fn word(name: &str) -> Result<Option<String>, RemoteError> {
    match variable(name) {
        Some(text) if !text.chars().all(|character| character.is_ascii_graphic()) => {
            invalid(format!("{name} holds a space or a control character"))
        }
        text => Ok(text),
    }
}

fn endpoint() -> Result<Option<Url>, RemoteError> {
    let names = ["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT"];
    let Some((name, text)) = names.into_iter().find_map(|name| Some((name, variable(name)?)))
    else {
        return Ok(None);
    };
    match Url::parse(&text) {
        Ok(url) if ["http", "https"].contains(&url.scheme()) && without_secrets(&text) == text => {
            Ok(Some(url))
        }
        _ => invalid(format!(
            "{name} must be a URL that starts with http:// or https://, without a user or a password"
        )),
    }
}

fn credentials() -> Result<Option<Credentials>, RemoteError> {
    match (word("AWS_ACCESS_KEY_ID")?, word("AWS_SECRET_ACCESS_KEY")?) {
        (Some(id), Some(secret)) => {
            Ok(Some(Credentials { id, secret, token: word("AWS_SESSION_TOKEN")? }))
        }
        (None, None) => Ok(None),
        _ => invalid("set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or neither"),
    }
}

/// The only ones to trust, if the user names any.
fn certificates() -> Result<Option<Vec<Certificate>>, RemoteError> {
    let Some(path) = variable("AWS_CA_BUNDLE") else { return Ok(None) };
    match std::fs::read(&path).map(|text| Certificate::from_pem_bundle(&text)) {
        Ok(Ok(certificates)) if !certificates.is_empty() => Ok(Some(certificates)),
        Ok(_) => invalid(format!("AWS_CA_BUNDLE: {path} holds no certificate in PEM format")),
        Err(error) => invalid(format!("AWS_CA_BUNDLE: cannot read {path}: {error}")),
    }
}

impl Bucket {
    pub fn open(name: &str, notify: Notify) -> Result<Self, RemoteError> {
        let region = variable("AWS_REGION")
            .or(variable("AWS_DEFAULT_REGION"))
            .unwrap_or("us-east-1".to_owned());
        if !is_plain(name) || !is_plain(&region) {
            return invalid("the name of the bucket or of the region is not valid");
        }
        let (endpoint, credentials, certificates) = (endpoint()?, credentials()?, certificates()?);
        let mut upload_headers = Headers::new();
        for (name, header) in ENCRYPTION {
            upload_headers.extend(word(name)?.map(|value| (header, value)));
        }
        let configure = |builder: ClientBuilder| {
            // A signature holds for one host.
            let builder = builder.redirect(redirect::Policy::none());
            match certificates.clone() {
                Some(certificates) => builder.tls_certs_only(certificates),
                None => builder,
            }
        };
        let is_plain_http = endpoint.as_ref().is_some_and(|url| url.scheme() == "http");
        Ok(Self {
            client: Client::new(configure, is_plain_http, notify)?,
            name: name.to_owned(),
            endpoint,
            region: RwLock::new(region),
            credentials,
            upload_headers,
        })
    }

    /// Follows the bucket to its region, if the server names another.
    pub fn send(
        &self,
        method: &Method,
        object: &str,
        body: &Bytes,
        limit: u64,
    ) -> Result<Reply, RemoteError> {
        let send = |region: &str| {
            self.client.send(|| self.request(method, object, body, region), object, limit)
        };
        let region = self.region.read().unwrap_or_else(PoisonError::into_inner).clone();
        let reply = send(&region)?;
        let named = reply.headers.get("x-amz-bucket-region").and_then(|value| value.to_str().ok());
        match named.or(reply.element("Region")).filter(|named| *named != region && is_plain(named))
        {
            Some(named) if matches!(reply.status.as_u16(), 301 | 307 | 400) => {
                named.clone_into(&mut self.region.write().unwrap_or_else(PoisonError::into_inner));
                send(named)
            }
            _ => Ok(reply),
        }
    }

    fn request(&self, method: &Method, object: &str, body: &Bytes, region: &str) -> Request {
        let amazon = || {
            Url::parse(&format!("https://s3.{region}.amazonaws.com"))
                .expect("a region is a plain word")
        };
        let mut url = self.endpoint.clone().unwrap_or_else(amazon);
        let object = utf8_percent_encode(object, RESERVED);
        url.set_path(&format!("{}/{}/{object}", url.path().trim_end_matches('/'), self.name));

        let mut headers =
            if method == Method::PUT { self.upload_headers.clone() } else { Headers::new() };
        headers.insert("host", url.authority().to_owned());
        if variable("AWS_REQUEST_PAYER")
            .is_some_and(|payer| ["true", "requester"].contains(&&*payer))
        {
            headers.insert("x-amz-request-payer", "requester".to_owned());
        }
        if let Some(credentials) = &self.credentials {
            let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as i64;
            credentials.sign(
                [method.as_str(), url.path(), &sha256(body)],
                &mut headers,
                region,
                now,
            );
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
