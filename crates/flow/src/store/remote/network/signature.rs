//! AWS Signature Version 4, which authenticates requests to S3.

use std::collections::BTreeMap;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::Url;
use ring::{digest, hmac};

/// The characters that are percent-encoded in the signed text.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const RESERVED_IN_A_PATH: &AsciiSet = &RESERVED.remove(b'/');

pub struct Credentials {
    pub id: String,
    pub secret: String,
    pub token: Option<String>,
}

/// HTTP headers, keyed by their lower-case names.
pub type Headers = BTreeMap<&'static str, String>;

fn hex(bytes: impl AsRef<[u8]>) -> String {
    bytes.as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn sha256(bytes: &[u8]) -> String {
    hex(digest::digest(&digest::SHA256, bytes))
}

pub fn escaped_path(path: &str) -> String {
    utf8_percent_encode(path, RESERVED_IN_A_PATH).to_string()
}

/// Returns the query in the form that is signed: percent-encoded, and sorted by name.
fn canonical_query(url: &Url) -> String {
    let escaped = |text: &str| utf8_percent_encode(text, RESERVED).to_string();
    let mut pairs =
        Vec::from_iter(url.query_pairs().map(|(name, value)| [escaped(&name), escaped(&value)]));
    pairs.sort();
    Vec::from_iter(pairs.iter().map(|pair| pair.join("="))).join("&")
}

impl Credentials {
    /// Signs a request with all of `headers`. `time` is in seconds since 1970.
    pub fn sign(
        &self,
        method: &str,
        url: &Url,
        body_hash: &str,
        headers: &mut Headers,
        region: &str,
        time: i64,
    ) {
        let time = chrono::DateTime::from_timestamp(time, 0).unwrap_or_default();
        let time = time.format("%Y%m%dT%H%M%SZ").to_string();
        headers
            .extend([("x-amz-date", time.clone()), ("x-amz-content-sha256", body_hash.to_owned())]);
        headers.extend(self.token.clone().map(|token| ("x-amz-security-token", token)));
        let names = Vec::from_iter(headers.keys().copied()).join(";");
        let listed: String =
            headers.iter().map(|(name, value)| format!("{name}:{value}\n")).collect();
        let (path, query) = (url.path(), canonical_query(url));
        let request =
            sha256(format!("{method}\n{path}\n{query}\n{listed}\n{names}\n{body_hash}").as_bytes());
        let scope = format!("{}/{region}/s3/aws4_request", &time[..8]);
        let text = format!("AWS4-HMAC-SHA256\n{time}\n{scope}\n{request}");
        let signature = scope.split('/').chain([text.as_str()]).fold(
            format!("AWS4{}", self.secret).into_bytes(),
            |key, part| {
                hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, &key), part.as_bytes())
                    .as_ref()
                    .to_vec()
            },
        );
        headers.insert(
            "authorization",
            format!(
                "AWS4-HMAC-SHA256 Credential={}/{scope}, SignedHeaders={names}, Signature={}",
                self.id,
                hex(signature)
            ),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The request "GET Object" and the made-up keys of the examples in Amazon's reference for S3.
    #[test]
    fn amazons_example_gets_its_signature() {
        let secret = "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY".to_owned();
        let credentials = Credentials { id: "example".to_owned(), secret, token: None };
        let mut headers = Headers::from([
            ("host", "examplebucket.s3.amazonaws.com".to_owned()),
            ("range", "bytes=0-9".to_owned()),
        ]);
        credentials.sign(
            "GET",
            &Url::parse("https://examplebucket.s3.amazonaws.com/test.txt").unwrap(),
            &sha256(b""),
            &mut headers,
            "us-east-1",
            1_369_353_600,
        );
        assert!(
            headers["authorization"]
                .ends_with("=f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41")
        );
    }

    /// The request "Get Bucket (List Objects)" of the same reference.
    #[test]
    fn a_query_is_signed_in_the_order_of_its_names() {
        let secret = "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY".to_owned();
        let credentials = Credentials { id: "example".to_owned(), secret, token: None };
        let url =
            Url::parse("https://examplebucket.s3.amazonaws.com/?prefix=J&max-keys=2").unwrap();
        let mut headers = Headers::from([("host", url.authority().to_owned())]);
        credentials.sign("GET", &url, &sha256(b""), &mut headers, "us-east-1", 1_369_353_600);
        assert!(
            headers["authorization"]
                .ends_with("=34b48302e7b5fa45bde8084f4b7868a86f0a534bc59db6670ed5711ef69dc6f7")
        );
    }
}
