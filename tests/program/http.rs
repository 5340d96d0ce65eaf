//! Remotes over the network, against a server on loopback that can be made to misbehave.

#![cfg(feature = "network")]

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::project::{Outcome, PROGRAM, Project, STUDY};
use super::sharing::published;

/// Serves until the tests end. `respond` gets a request's path and its whole head.
fn serve(respond: impl Fn(&str, &str) -> Vec<u8> + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty());
            let head = Vec::from_iter(lines).join("\n");
            stream.write_all(&respond(head.split(' ').nth(1).unwrap_or_default(), &head)).ok();
        }
    });
    address
}

fn response(status: &str, length: usize, body: &[u8]) -> Vec<u8> {
    [
        format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n")
            .as_bytes(),
        body,
    ]
    .concat()
}

/// Files of `folder`. After `whole` of them, each is cut off half-way.
fn serve_files(folder: String, whole: usize) -> String {
    let served = AtomicUsize::new(0);
    serve(move |path, _| match std::fs::read(format!("{folder}{path}")) {
        Ok(bytes) if served.fetch_add(1, Ordering::Relaxed) < whole => {
            response("200 OK", bytes.len(), &bytes)
        }
        Ok(bytes) => response("200 OK", bytes.len(), &bytes[..bytes.len() / 2]),
        Err(_) => response("404 Not Found", 0, b""),
    })
}

#[test]
fn an_interrupted_pull_resumes() {
    let ((owner, folder), colleague) = (published(), Project::with(STUDY));
    colleague
        .antenna(&["pull", "study.yaml", &serve_files(folder.clone(), 8)])
        .exits(1)
        .says("8 artifacts")
        .says("resumes");
    colleague.line("cache verify").exits(0).says("8 entries");
    colleague
        .antenna(&["pull", "study.yaml", &serve_files(folder, 13)])
        .exits(0)
        .says("13 artifacts");
    assert_eq!(colleague.run(&[]).computed(), "");
    assert!(colleague.outputs() == owner.outputs());
}

#[test]
fn a_server_that_is_down_or_answers_nonsense_stops_a_pull_but_not_a_run() {
    let closed =
        format!("http://{}", TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap());
    for (address, cause) in [
        (closed, "refused"),
        (serve(|_, _| response("200 OK", 6, b"<html>")), "is refused: it has no checksum"),
        (serve(|_, _| response("200 OK", 1 << 40, b"")), "larger than the limit"),
        (serve(|_, _| response("403 Forbidden", 0, b"")), "403"),
    ] {
        let project = Project::with(STUDY);
        project.antenna(&["pull", "study.yaml", &address]).exits(1).says(cause);
        project
            .antenna(&["run", "study.yaml", "--remote", &address])
            .exits(0)
            .says("computing instead")
            .says("21 tasks computed");
    }
}

/// The program with nothing in its environment but an S3 endpoint and its keys.
pub fn with_s3(project: &Project, endpoint: &str, arguments: &str) -> Outcome {
    let environment = [
        ("AWS_ENDPOINT_URL", endpoint),
        ("AWS_ACCESS_KEY_ID", "test-key-id"),
        ("AWS_SECRET_ACCESS_KEY", "test-secret"),
        ("AWS_SESSION_TOKEN", "test-token"),
    ];
    let outcome = Outcome::of(
        project.command(PROGRAM).env_clear().envs(environment).args(arguments.split(' ')),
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
    let (project, echo) =
        (Project::warm(), serve(|_, head| response("403 Forbidden", head.len(), head.as_bytes())));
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
