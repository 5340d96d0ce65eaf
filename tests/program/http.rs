//! Remotes over the network, against a server on loopback that can be made to misbehave.

#![cfg(feature = "network")]

use std::net::TcpListener;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::project::{Outcome, PROGRAM, Project, STUDY};
use super::server::{response, serve};
use super::sharing::published;

/// Files of `folder`. After `whole` of them, each is cut off half-way.
fn serve_files(folder: String, whole: usize) -> String {
    let served = AtomicUsize::new(0);
    serve(move |request| match std::fs::read(format!("{folder}{}", request.path)) {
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
        (serve(|_| response("200 OK", 6, b"<html>")), "is refused: it has no checksum"),
        (serve(|_| response("200 OK", 1 << 40, b"")), "larger than the limit"),
        (serve(|_| response("403 Forbidden", 0, b"")), "403"),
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

#[test]
fn a_chunked_reply_is_read_on_a_machine_without_certificates() {
    let ((_owner, folder), colleague) = (published(), Project::with(STUDY));
    let address = serve(move |request| {
        let bytes = std::fs::read(format!("{folder}{}", request.path)).unwrap();
        let chunk =
            |chunk: &[u8]| [format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat();
        let head = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nConnection: close\r\n\r\n";
        [head.to_vec()]
            .into_iter()
            .chain(bytes.chunks(5000).chain([&[][..]]).map(chunk))
            .flatten()
            .collect()
    });
    let mut command = colleague.command(PROGRAM);
    command.envs(["SSL_CERT_FILE", "SSL_CERT_DIR"].map(|name| (name, colleague.path("none"))));
    Outcome::of(command.args(["pull", "study.yaml", &address])).exits(0).says("21 artifacts");
}

#[test]
fn a_bundle_is_read_from_its_url() {
    let owner = Project::with(STUDY);
    owner.line("bundle study.yaml study.zip").exits(0);
    let bytes = std::fs::read(owner.path("study.zip")).unwrap();
    let address = serve(move |request| match request.path.as_str() {
        "/study.zip" => response("200 OK", bytes.len(), &bytes),
        "/record/study.zip?token=secret" => response("302 Found\r\nLocation: /study.zip", 0, b""),
        "/page.zip" => response("200 OK", 6, b"<html>"),
        _ => response("404 Not Found", 0, b""),
    });
    let run = |path: &str| {
        Project::with(STUDY)
            .line(&format!("run study.yaml --json --remote {address}/{path}"))
            .exits(0)
    };
    assert_eq!(run("study.zip").computed(), "");
    assert_eq!(run("record/study.zip?token=secret").never_says("secret").computed(), "");
    run("other.zip").says("404 Not Found; computing instead");
    run("page.zip").says("not a whole bundle").says("computing instead");
    run("elsewhere").says("warning: ").says("it has nothing that this run lacks");
}
