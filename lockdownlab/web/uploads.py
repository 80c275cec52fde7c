"""The routes by which the Data page moves files. They serve that page alone, and are no part of the API."""

from flask import Flask, Response, request
from werkzeug.exceptions import Forbidden, NotFound, RequestEntityTooLarge

from lockdownlab.config import MEGABYTE
from lockdownlab.datasets import exchange
from lockdownlab.datasets.library import DATASET_ID, FITTED, SWITCHED_OFF, TRACKED, Library, id_of
from lockdownlab.exports import file_name
from lockdownlab.web.errors import json_response
from lockdownlab.web.limits import body_limit
from model.core.errors import InputError
from model.data.types import MAX_FILE_BYTES

MAX_DATASET_BYTES = 8 * MEGABYTE  # As `model.core.archive.MOST_BYTES`, whose import would load NumPy.


def add_uploads(server: Flask, library: Library) -> None:
    root, datasets = f"{library.config.url_prefix}_data", library.datasets

    def body(limit: int) -> bytes:
        """Its route takes one byte more, which shows that a body sent in chunks was cut off."""
        if not library.config.uploads:
            raise Forbidden(SWITCHED_OFF)
        library.check_room(request.content_length or 0)
        content = request.get_data()
        if len(content) > limit:
            raise RequestEntityTooLarge
        if not content:
            raise InputError("This file is empty. Choose another.")
        return content

    def stored(dataset_id: str) -> bytes | None:
        return datasets.get(dataset_id) if DATASET_ID.fullmatch(dataset_id) else None

    @server.post(f"{root}/uploads")
    @body_limit(MAX_FILE_BYTES + 1)
    def upload() -> Response:
        return json_response({"upload": library.add_upload(body(MAX_FILE_BYTES))}, 201)

    @server.delete(f"{root}/uploads/<key>")
    def remove_upload(key: str) -> Response:
        library.remove_upload(key)
        return json_response({})

    @server.post(f"{root}/datasets")
    @body_limit(MAX_DATASET_BYTES + 1)
    def import_dataset() -> Response:
        content, prefix = exchange.checked(body(MAX_DATASET_BYTES))
        secret = library.add_dataset(content, prefix)
        return json_response(exchange.describe(id_of(secret, prefix), content) | {"secret": secret}, 201)

    @server.get(f"{root}/datasets/<dataset_id>")
    def describe_dataset(dataset_id: str) -> Response:
        """An old link is no error of the page that asks."""
        content = stored(dataset_id)
        return json_response(exchange.describe(dataset_id, content) if content else {})

    @server.get(f"{root}/datasets/<dataset_id>/file")
    def export_dataset(dataset_id: str) -> Response:
        if (content := stored(dataset_id)) is None:
            return gone(dataset_id, library, "There is no such dataset here, or it was deleted.")
        about = exchange.describe(dataset_id, content)
        return _download(content, file_name(f"{about['name'][:50]} {about['until']}", "npz"))

    @server.delete(f"{root}/datasets/<dataset_id>")
    def delete_dataset(dataset_id: str) -> Response:
        if not is_owner(dataset_id):
            raise Forbidden("Only the browser that made or imported a dataset can delete it.")
        datasets.delete(dataset_id)
        return json_response({})

    @server.get(f"{root}/template")
    def template() -> Response:
        return _download(exchange.template(), "lockdownlab-synthetic-template.zip")


def gone(dataset_id: str, library: Library, message: str) -> Response:
    """Someone who followed a link in a browser gets the Data page, which says so. A program gets the error."""
    if not ("text/html" in request.accept_mimetypes.values() and DATASET_ID.fullmatch(dataset_id)):
        raise NotFound(message)
    page = f"{library.config.url_prefix}data?dataset={dataset_id}&v=1"
    return Response(status=303, headers={"Location": page, "Cache-Control": "no-store"})


def is_owner(dataset_id: str) -> bool:
    """Whether the request has the dataset's secret."""
    secret = request.headers.get("Dataset-Secret", "0" * 32)
    return dataset_id in (id_of(secret, FITTED), id_of(secret, TRACKED))


def _download(content: bytes, name: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Cache-Control": "no-store"}
    return Response(content, headers=headers, mimetype="application/octet-stream")
