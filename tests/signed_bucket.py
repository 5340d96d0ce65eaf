"""An HTTPS bucket on loopback that has botocore check each request's signature."""

import hashlib
import ssl
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote, unquote

from botocore.auth import S3SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.credentials import Credentials

OBJECTS = {}


class Bucket(BaseHTTPRequestHandler):
    def is_signed(self, body):
        given = self.headers["authorization"]
        names = given.split("SignedHeaders=")[1].split(",")[0].split(";")
        url = f"https://{self.headers['host']}{quote(unquote(self.path))}"
        request = AWSRequest(self.command, url, {name: self.headers[name] for name in names})
        request.context["timestamp"] = self.headers["x-amz-date"]
        signer = S3SigV4Auth(Credentials("test-key-id", "test-secret"), "s3", "us-east-1")
        text = signer.string_to_sign(request, signer.canonical_request(request))
        is_whole = self.headers["x-amz-content-sha256"] == hashlib.sha256(body).hexdigest()
        return is_whole and given.endswith(signer.signature(text, request))

    def answer(self):
        body = self.rfile.read(int(self.headers.get("content-length", 0)))
        if not self.is_signed(body):
            status, reply = 403, b"<Error><Code>SignatureDoesNotMatch</Code></Error>"
        elif self.command == "PUT":
            OBJECTS[self.path] = body
            status, reply = 200, b""
        else:
            status, reply = 200 if self.path in OBJECTS else 404, OBJECTS.get(self.path, b"")
        self.send_response(status)
        self.send_header("content-length", str(len(reply)))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(reply)

    do_GET = do_HEAD = do_PUT = answer


context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain("server.pem", "server.key")
server = ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1])), Bucket)
server.socket = context.wrap_socket(server.socket, server_side=True)
server.serve_forever()
