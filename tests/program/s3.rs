//! S3, against a server on loopback that is slow, fails for a while, or answers as Amazon's does.

#![cfg(feature = "network")]

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::project::{Outcome, PROGRAM, Project, STUDY};
use super::server::{Bucket, Request, response, s3_error, serve};

/// The program with nothing in its environment but an S3 endpoint and its keys.
pub fn with_s3(project: &Project, endpoint: &str, arguments: &str) -> Outcome {
    with_s3_and(&[], project, endpoint, arguments)
}

pub fn with_s3_and(
    more: &[(&str, &str)],
    project: &Project,
    endpoint: &str,
    arguments: &str,
) -> Outcome {
    let environment = [
        ("AWS_ENDPOINT_URL", endpoint),
        ("AWS_ACCESS_KEY_ID", "test-key-id"),
        ("AWS_SECRET_ACCESS_KEY", "test-secret"),
        ("AWS_SESSION_TOKEN", "test-token"),
    ];
    let outcome = Outcome::of(
        project
            .command(PROGRAM)
            .env_clear()
            .envs(environment)
            .env("ANTENNA_TIMEOUT", "1")
            .envs(more.iter().copied())
            .args(arguments.split(' ')),
    );
    for (_, secret) in &environment[1..] {
        let mut written = super::project::files_in(&project.path(""))
            .into_values()
            .chain([outcome.stderr.clone().into_bytes()]);
        assert!(
            !written.any(|bytes| String::from_utf8_lossy(&bytes).contains(secret)),
            "{}",
            outcome.stderr
        );
    }
    outcome
}

#[test]
fn credentials_reach_no_message() {
    let (project, echo) = (
        Project::warm(),
        serve(|request| response("403 Forbidden", request.head.len(), request.head.as_bytes())),
    );
    with_s3(&project, &echo, "pull study.yaml s3://bucket/prefix --cache other")
        .exits(1)
        .says("403");
    with_s3(&project, &echo, "push study.yaml s3://bucket/prefix").exits(1).says("403");
    with_s3(&project, &echo, "pull study.yaml s3://test-key-id:test-secret@bucket")
        .exits(2)
        .says("may not hold a user");
    with_s3(&project, &echo.replace("//", "//me:test-secret@"), "pull study.yaml s3://bucket")
        .exits(2)
        .says("AWS_ENDPOINT_URL");
}

/// A bucket and its address. `fault` may answer instead, and is told how often that request came.
fn bucket(
    fault: impl Fn(&Request, usize) -> Option<Vec<u8>> + Send + Sync + 'static,
) -> (Bucket, String) {
    let (bucket, counts) = (Bucket::default(), Arc::new(Mutex::new(HashMap::new())));
    let served = bucket.clone();
    let address = serve(move |request| {
        let name = format!("{} {}", request.method, request.path);
        let count =
            *counts.lock().unwrap().entry(name).and_modify(|count| *count += 1).or_insert(1);
        fault(request, count).unwrap_or_else(|| served.answer(request))
    });
    (bucket, address)
}

const PUSH: &str = "push study.yaml s3://group/a --results-only";
const PULL: &str = "pull study.yaml s3://group/a --results-only";

#[test]
fn a_denied_file_is_a_miss_but_wrong_keys_are_not() {
    let (owner, colleague, (_, address)) =
        (Project::warm(), Project::with(STUDY), bucket(|_, _| None));
    with_s3(&colleague, &address, PULL).exits(1).says("still missing").says("no right to read");
    with_s3(&owner, &address, PUSH).exits(0).says("2 artifacts");
    with_s3(&owner, &address, PUSH).exits(0).says("0 artifacts");
    with_s3(&colleague, &address, "pull study.yaml s3://group/a").exits(0).says("2 artifacts");
    for code in ["InvalidAccessKeyId", "SignatureDoesNotMatch", "InvalidTokenId"] {
        let address = serve(move |request| s3_error(request, "403 Forbidden", code));
        for (project, verb) in [(&owner, PUSH), (&Project::with(STUDY), PULL)] {
            with_s3(project, &address, verb)
                .exits(1)
                .says(code)
                .says("keys in the environment are wrong");
        }
    }
}

#[test]
fn a_server_in_trouble_is_tried_again() {
    let (_, address) = bucket(|request, count| match count {
        1 => Some(s3_error(request, "503 Slow Down\r\nRetry-After: 1", "SlowDown")),
        2 => Some(Vec::new()),
        3 if request.method == "GET" => {
            std::thread::sleep(Duration::from_secs(3));
            Some(response("418 Too Late", 0, b""))
        }
        3..=5 => Some(s3_error(request, "500 Internal Server Error", "InternalError")),
        _ => None,
    });
    with_s3(&Project::warm(), &address, &format!("{PUSH} --overwrite"))
        .exits(0)
        .says("(SlowDown); trying again");
    with_s3(&Project::with(STUDY), &address, PULL).exits(0).says("2 artifacts");
    let down = serve(|request| s3_error(request, "503 Service Unavailable", "ServiceUnavailable"));
    with_s3(&Project::with(STUDY), &down, PULL).exits(1).says("(ServiceUnavailable), at attempt 8");
}

#[test]
fn an_upload_may_take_longer_than_the_time_out() {
    let (stored, address) = bucket(|request, count| {
        // A link of 20 kB/s.
        std::thread::sleep(Duration::from_secs_f64(request.body.len() as f64 / 2e4));
        (count > 1).then(|| response("418 Sent Twice", 0, b""))
    });
    with_s3(&Project::warm(), &address, PUSH).exits(0).never_says("trying again");
    assert!(stored.0.lock().unwrap().values().any(|bytes| bytes.len() > 30_000));
}

#[test]
fn a_prefix_is_stored_as_it_is_written_and_found_as_it_was_released() {
    let (stored, address) = bucket(|_, _| None);
    with_s3(&Project::warm(), &address, "push study.yaml s3://group/é~[1]+a=b#c@d --results-only")
        .exits(0);
    let sent = "/group/%C3%A9~%5B1%5D%2Ba%3Db%23c%40d/v1/";
    let objects = std::mem::take(&mut *stored.0.lock().unwrap());
    for (path, bytes) in objects {
        let released =
            format!("/group/%25C3%25A9%257E%255B1%255D/v1/{}", path.strip_prefix(sent).unwrap());
        stored.0.lock().unwrap().insert(released, bytes);
    }
    with_s3(&Project::with(STUDY), &address, "pull study.yaml s3://group/é~[1]")
        .exits(0)
        .says("2 artifacts");
}

#[test]
fn the_variables_are_read_as_amazons_tools_read_them() {
    let (_, address) = bucket(|request, _| {
        let is_elsewhere = !request.head.contains("/eu-west-1/s3/aws4_request");
        is_elsewhere
            .then(|| response("301 Moved Permanently\r\nx-amz-bucket-region: eu-west-1", 0, b""))
    });
    let (project, wrong) = (Project::warm(), serve(|_| response("418 Wrong Server", 0, b"")));
    with_s3_and(&[("AWS_ENDPOINT_URL_S3", &address)], &project, &wrong, PUSH)
        .exits(0)
        .says("2 artifacts");
    for (name, value, cause) in [
        (
            "AWS_ENDPOINT_URL_S3",
            address.trim_start_matches("http://"),
            "AWS_ENDPOINT_URL_S3 must be a URL",
        ),
        ("AWS_ENDPOINT_URL_S3", "localhost:1", "AWS_ENDPOINT_URL_S3 must be a URL"),
        ("AWS_CA_BUNDLE", "missing.pem", "AWS_CA_BUNDLE: cannot read missing.pem"),
        ("AWS_CA_BUNDLE", "study.yaml", "holds no certificate"),
        ("AWS_SECRET_ACCESS_KEY", "", "set both"),
        ("AWS_SESSION_TOKEN", "a\nb", "AWS_SESSION_TOKEN holds a space or a control"),
        ("AWS_DEFAULT_REGION", "a b", "region is not valid"),
        ("ANTENNA_TIMEOUT", "soon", "ANTENNA_TIMEOUT must be"),
    ] {
        with_s3_and(&[(name, value)], &project, &address, PUSH).exits(2).says(cause);
    }
}

/// A bucket that also keeps the head of every request.
fn recording_bucket() -> (Bucket, String, Arc<Mutex<Vec<String>>>) {
    let heads = Arc::<Mutex<Vec<String>>>::default();
    let seen = heads.clone();
    let (stored, address) = bucket(move |request, _| {
        seen.lock().unwrap().push(request.head.clone());
        None
    });
    (stored, address, heads)
}

#[test]
fn a_virtual_hosted_endpoint_has_the_bucket_already() {
    let (stored, address) = bucket(|_, _| None);
    let style = [("AWS_VIRTUAL_HOSTED_STYLE_REQUEST", "true")];
    with_s3_and(&style, &Project::warm(), &address, PUSH).exits(0).says("2 artifacts");
    assert!(stored.0.lock().unwrap().keys().all(|path| path.starts_with("/a/v1/")));
    with_s3_and(&style, &Project::with(STUDY), &address, PULL).exits(0).says("2 artifacts");
    with_s3_and(&[(style[0].0, "maybe")], &Project::with(STUDY), &address, PULL)
        .exits(2)
        .says("must be true or false");
}

#[test]
fn a_redirect_is_followed_and_only_the_same_owner_gets_the_keys() {
    for (host, query, is_signed) in [
        ("127.0.0.1", "", true),
        ("127.0.0.1", "?X-Amz-Signature=abc", false),
        ("localhost", "", false),
    ] {
        let (_, address, heads) = recording_bucket();
        let target = address.replace("127.0.0.1", host);
        let door = serve(move |request| {
            let status =
                format!("307 Temporary Redirect\r\nLocation: {target}{}{query}", request.path);
            response(&status, 0, b"")
        });
        with_s3(&Project::warm(), &door, PUSH).exits(0).says("2 artifacts");
        with_s3(&Project::with(STUDY), &door, PULL).exits(0).says("2 artifacts");
        for head in heads.lock().unwrap().iter() {
            assert_eq!([head.contains("test-key-id"), head.contains("test-token")], [is_signed; 2]);
        }
    }
    let circle = serve(|_| response("307 Temporary Redirect\r\nLocation: /again", 0, b""));
    with_s3(&Project::with(STUDY), &circle, PULL).exits(1).says("redirects more than 10 times");
}

#[test]
fn a_customers_key_goes_with_every_request() {
    // 32 zero bytes, whose MD5 sum is 70bc8f4b72a86921468bf8e8441dce51.
    let key = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=";
    let variables = [("AWS_SERVER_SIDE_ENCRYPTION", "sse-c"), ("AWS_SSE_CUSTOMER_KEY_BASE64", key)];
    let (_, address, heads) = recording_bucket();
    with_s3_and(&variables, &Project::warm(), &address, PUSH).exits(0);
    with_s3_and(&variables, &Project::with(STUDY), &address, PULL).exits(0).says("2 artifacts");
    for head in heads.lock().unwrap().iter() {
        for end in
            ["algorithm: AES256", &format!("key: {key}"), "key-md5: cLyPS3KoaSFGi/joRB3OUQ=="]
        {
            assert!(
                head.contains(&format!("x-amz-server-side-encryption-customer-{end}")),
                "{head}"
            );
        }
        assert!(!head.contains("sse-c"));
    }
    let project = Project::with(STUDY);
    with_s3_and(&variables[..1], &project, &address, PULL).exits(2).says("set both");
    with_s3_and(&[variables[0], (variables[1].0, "c2hvcnQ=")], &project, &address, PULL)
        .exits(2)
        .says("a key of 32 bytes");
}

#[test]
fn a_signature_can_be_skipped() {
    let (_, address, heads) = recording_bucket();
    with_s3_and(&[("AWS_SKIP_SIGNATURE", "true")], &Project::warm(), &address, PUSH)
        .exits(0)
        .says("2 artifacts");
    assert!(heads.lock().unwrap().iter().all(|head| !head.contains("test-")));
}

#[test]
fn a_profile_gives_keys_region_and_endpoint_and_other_kinds_are_refused_by_name() {
    let ((_, address, heads), project) = (recording_bucket(), Project::warm());
    project.write(
        ".aws/config",
        format!(
            "[default]\nendpoint_url = {address}\nsso_session = lab\n\n\
            # The computing centre\n[profile centre]\nregion = eu-north-1\nservices = own\n\n\
            [services own]\ns3 =\n  endpoint_url = {address}\n\n\
            [profile role]\nendpoint_url = {address}\nrole_arn = arn:aws:iam::1:role/x\n"
        ),
    );
    project.write(
        ".aws/credentials",
        "[centre]\r\naws_access_key_id=centre-id\r\naws_secret_access_key = a/b=\r\n",
    );
    let push = |variables: &[(&str, &str)]| {
        heads.lock().unwrap().clear();
        let mut command = project.command(PROGRAM);
        command.env_clear().env("HOME", project.path("")).envs(variables.iter().copied());
        Outcome::of(command.args(PUSH.split(' ')))
    };
    let all_have = |text: &str| {
        let heads = heads.lock().unwrap();
        !heads.is_empty() && heads.iter().all(|head| head.contains(text))
    };
    push(&[("AWS_PROFILE", "centre")]).exits(0).says("2 artifacts");
    assert!(all_have("Credential=centre-id/") && all_have("/eu-north-1/s3/"));
    push(&[
        ("AWS_PROFILE", "role"),
        ("AWS_ACCESS_KEY_ID", "own-id"),
        ("AWS_SECRET_ACCESS_KEY", "own"),
    ])
    .exits(0);
    assert!(all_have("Credential=own-id/"));
    push(&[]).exits(0).says("access is anonymous").says("`sso_session`");
    assert!(!all_have("authorization"));
    push(&[("AWS_PROFILE", "role")]).exits(2).says("profile `role` gets its keys by `role_arn`");
    push(&[("AWS_PROFILE", "typo"), ("AWS_ENDPOINT_URL", &address)])
        .exits(2)
        .says("no AWS profile `typo`");
}

#[test]
fn a_server_that_wants_credentials_gets_advice() {
    let address = serve(|_| response("401 Unauthorized", 0, b""));
    with_s3(&Project::warm(), &address, PUSH).exits(1).says("401").says("check the keys");
}

#[test]
fn a_tenants_bucket_is_served() {
    let (stored, address) = bucket(|_, _| None);
    with_s3(&Project::warm(), &address, &PUSH.replace("group", "lab:group")).exits(0);
    assert!(stored.0.lock().unwrap().keys().all(|path| path.starts_with("/lab%3Agroup/a/v1/")));
    with_s3(&Project::with(STUDY), &address, &PULL.replace("group", "lab:group"))
        .exits(0)
        .says("2 artifacts");
}

#[test]
fn push_and_pull_agree_on_a_name_that_ends_in_zip() {
    let ((stored, address), owner) = (bucket(|_, _| None), Project::warm());
    let at = |verb: &str, name: &str| verb.replace("group/a", &format!("group/{name}.zip"));
    with_s3(&owner, &address, &at(PUSH, "prefix")).exits(0).says("taken as a prefix");
    with_s3(&Project::with(STUDY), &address, &at(PULL, "prefix")).exits(0).says("2 artifacts");

    owner.line("bundle study.yaml study.zip").exits(0);
    let bundle = std::fs::read(owner.path("study.zip")).unwrap();
    stored.0.lock().unwrap().insert("/group/study.zip".to_owned(), bundle);
    with_s3(&Project::with(STUDY), &address, &at(PULL, "study")).exits(0).says("2 artifacts");
    with_s3(&owner, &address, &at(PUSH, "study")).exits(2).says("a bundle is read-only");
}
