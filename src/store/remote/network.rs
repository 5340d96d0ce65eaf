//! S3 buckets and static HTTP servers.

use std::error::Error as _;
use std::time::Duration;

use futures_util::StreamExt;
use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::http::HttpBuilder;
use object_store::path::Path;
use object_store::{ClientOptions, ObjectStore, ObjectStoreExt, RetryConfig};
use tokio::runtime::Runtime;

use super::{MAX_ARTIFACT_BYTES, Remote, RemoteError, without_secrets};
use crate::store::cache::Cache;
use crate::store::key::Key;

/// For a connection, and for the next bytes on it.
const PATIENCE: Duration = Duration::from_secs(10);
const SECRETS: [&str; 3] = ["AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN", "AWS_ACCESS_KEY_ID"];

pub struct Network {
    store: Box<dyn ObjectStore>,
    prefix: String,
    runtime: Runtime,
}

impl Network {
    pub fn open(address: &str) -> Result<Self, RemoteError> {
        if without_secrets(address) != address {
            let cause = "a URL may not hold a user, a password or a query; for S3, set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY";
            return Err(RemoteError::Invalid(cause.to_owned()));
        }
        // It fails only if a provider is installed already.
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum ciphers, which take minutes to build"
        )]
        rustls::crypto::ring::default_provider().install_default().ok();
        let retry =
            RetryConfig { max_retries: 3, retry_timeout: PATIENCE, ..RetryConfig::default() };
        let options = ClientOptions::new()
            .with_allow_http(true)
            .with_timeout_disabled()
            .with_connect_timeout(PATIENCE)
            .with_read_timeout(PATIENCE);
        let invalid = |error: object_store::Error| RemoteError::Invalid(describe(&error));
        let (store, prefix): (Box<dyn ObjectStore>, _) = match address.strip_prefix("s3://") {
            Some(location) => {
                let (bucket, prefix) = location.split_once('/').unwrap_or((location, ""));
                (
                    Box::new(
                        s3(bucket)?
                            .with_retry(retry)
                            .with_client_options(options)
                            .build()
                            .map_err(invalid)?,
                    ),
                    prefix,
                )
            }
            None => (
                Box::new(
                    HttpBuilder::new()
                        .with_url(address)
                        .with_retry(retry)
                        .with_client_options(options)
                        .build()
                        .map_err(invalid)?,
                ),
                "",
            ),
        };
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build();
        Ok(Self {
            store,
            prefix: prefix.to_owned(),
            runtime: runtime.map_err(|error| RemoteError::Unreachable(error.to_string()))?,
        })
    }

    fn path(&self, key: Key) -> Path {
        Path::from(format!("{}/{}", self.prefix, Cache::name(key)))
    }

    /// `None` for a file that is not there.
    fn wait<T>(
        &self,
        request: impl Future<Output = object_store::Result<T>>,
    ) -> Result<Option<T>, RemoteError> {
        match self.runtime.block_on(request) {
            Ok(answer) => Ok(Some(answer)),
            Err(error @ object_store::Error::NotFound { .. })
                if !error.to_string().contains("NoSuchBucket") =>
            {
                Ok(None)
            }
            Err(error) => Err(RemoteError::Unreachable(describe(&error))),
        }
    }
}

fn s3(bucket: &str) -> Result<AmazonS3Builder, RemoteError> {
    let builder = AmazonS3Builder::from_env().with_bucket_name(bucket);
    // The client panics on what cannot be part of a URL or a header.
    let is_plain = |text: &str| {
        !text.is_empty()
            && text
                .chars()
                .all(|character| character.is_ascii_alphanumeric() || ".-_".contains(character))
    };
    let endpoint = builder.get_config_value(&AmazonS3ConfigKey::Endpoint);
    let fault = if !is_plain(bucket)
        || builder
            .get_config_value(&AmazonS3ConfigKey::Region)
            .is_some_and(|region| !is_plain(&region))
    {
        "the name of the bucket or of the region is not valid"
    } else if endpoint.is_some_and(|url| {
        without_secrets(&url) != url
            || !url.starts_with("http")
            || url.contains(' ')
            || reqwest::Url::parse(&url).is_err()
    }) {
        "AWS_ENDPOINT_URL must be an http or https URL, without a user or a password"
    } else if SECRETS
        .iter()
        .filter_map(|name| std::env::var(name).ok())
        .any(|secret| !secret.chars().all(|character| character.is_ascii_graphic()))
    {
        "an AWS key in the environment holds a space or a control character"
    } else {
        // Without keys the client would ask a cloud's metadata service, and hang on a cluster.
        let is_anonymous = builder.get_config_value(&AmazonS3ConfigKey::AccessKeyId).is_none();
        return Ok(if is_anonymous { builder.with_skip_signature(true) } else { builder });
    };
    Err(RemoteError::Invalid(fault.to_owned()))
}

/// One line with the root cause. A server may echo credentials, so they are struck out.
fn describe(error: &object_store::Error) -> String {
    let (mut text, root) = (
        error.to_string(),
        std::iter::successors(error.source(), |cause| (*cause).source()).last(),
    );
    if let Some(root) = root.map(ToString::to_string).filter(|root| !text.contains(root)) {
        text = format!("{text}: {root}");
    }
    for secret in SECRETS
        .iter()
        .filter_map(|name| std::env::var(name).ok())
        .filter(|secret| !secret.is_empty())
    {
        text = text.replace(&secret, "***");
    }
    // Of a server's own page only S3's error code is shown.
    let code = text
        .split_once("<Code>")
        .and_then(|(_, rest)| rest.split_once('<'))
        .map_or("", |(code, _)| code);
    let line = format!("{}{code}", text.split('<').next().unwrap_or_default());
    line.chars()
        .map(|character| if character.is_control() { ' ' } else { character })
        .take(500)
        .collect()
}

impl Remote for Network {
    fn get(&self, key: Key) -> Result<Option<Vec<u8>>, RemoteError> {
        let download = async {
            let response = self.store.get(&self.path(key)).await?;
            let mut size = response.meta.size;
            let (mut chunks, mut bytes) = (response.into_stream(), Vec::new());
            while size <= MAX_ARTIFACT_BYTES {
                let Some(chunk) = chunks.next().await else { return Ok(Some(bytes)) };
                bytes.extend_from_slice(&chunk?);
                size = size.max(bytes.len() as u64);
            }
            Ok(None)
        };
        let within_limit = |bytes: Option<Vec<u8>>| {
            bytes.ok_or_else(|| RemoteError::oversized(&Cache::name(key), MAX_ARTIFACT_BYTES))
        };
        self.wait(download)?.map(within_limit).transpose()
    }

    fn has(&self, key: Key) -> Result<bool, RemoteError> {
        Ok(self.wait(self.store.head(&self.path(key)))?.is_some())
    }

    fn put(&self, key: Key, bytes: Vec<u8>) -> Result<(), RemoteError> {
        let stored = self.wait(self.store.put(&self.path(key), bytes.into()))?;
        stored
            .map(drop)
            .ok_or_else(|| RemoteError::Unreachable("the bucket was not found".to_owned()))
    }
}
