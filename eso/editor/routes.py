"""What the page may ask, and the files that it may fetch."""

import json
import os
import traceback
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import anyio.to_thread
import numpy as np
from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route

from eso.case import limits
from eso.case.read import build_case
from eso.editor import gallery, reading, tasks
from eso.editor.case_file import Conflict
from eso.editor.forms import forms
from eso.editor.jobs import DIED, Jobs
from eso.editor.rebalance import rebalanced
from eso.editor.typed import Data, converted, short
from eso.editor.worker import Worker, WorkerStopped
from eso.editor.workspace import Edited, Workspace
from eso.errors import InputError
from eso.store.error_messages import DEBUG, explain
from eso.units import System, scale

Answer = dict[str, Any]

PAGE = Path(__file__).with_name("page")
QUESTION_BYTES = 4 * limits.FILE_BYTES  # the largest case, as JSON, with room to spare
# Windows takes these from its registry, where other programs set them wrongly.
MEDIA = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
# A report holds its own script and styles. In a sandbox it cannot ask the editor anything.
REPORT_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data:; font-src data:"
)
COMMANDS = {"design": "run", "report": "check", "assess": "assess", "simulate": "simulate"}


class TooLarge(InputError):
    pass


class Question(BaseModel):
    """Every question has this form, and each reads the fields that it needs."""

    file: str = ""
    data: Data = {}
    version: str = ""
    name: str | None = None  # of a new file, a template, a task or a job
    units: System = "SI"
    held: list[str] = []
    tab: str = ""
    time: float = 0.0


class Questions:
    """Each public method answers the question of its name."""

    def __init__(self, workspace: Workspace, checker: Worker, jobs: Jobs) -> None:
        self._workspace, self._checker, self._jobs = workspace, checker, jobs

    def _edited(self, question: Question) -> Edited:
        return self._workspace.edited(question.file, question.data)

    def start(self, question: Question) -> Answer:
        """A tab that is reloaded goes back to its own file."""
        name = self._workspace.current if question.name is None else question.name
        return {
            "forms": forms(),
            "document": self._workspace.document(name),
            "drafts": self._workspace.drafts(name).all(),
            "drawingVersion": self._workspace.drawing_version(),
        }

    def gallery(self, question: Question) -> Answer:
        return {"templates": gallery.gallery()}

    def template(self, question: Question) -> Answer:
        return gallery.filled(question.name or "", question.units, question.data)

    def open(self, question: Question) -> Answer:
        return self._workspace.document(question.file)

    def status(self, question: Question) -> Answer:
        return {
            "version": self._workspace.version(question.file),
            "drawingVersion": self._workspace.drawing_version(),
        }

    def save(self, question: Question) -> Answer:
        return self._workspace.save(question.file, question.version, question.data, question.name)

    def draft(self, question: Question) -> Answer:
        """Without data, the tab's draft is discarded."""
        drafts = self._workspace.drafts(question.file)
        if question.data:
            drafts.keep(question.tab, question.model_dump(include={"data", "version", "time"}))
        else:
            drafts.discard(question.tab)
        return {}

    def read(self, question: Question) -> Answer:
        return reading.read(self._edited(question))

    def convert(self, question: Question) -> Answer:
        return {"data": converted(question.data, question.units)}

    def rebalance(self, question: Question) -> Answer:
        edited = self._edited(question)
        case = build_case(edited.data, command="check", folder=edited.folder)
        assert case.truss is not None
        unit, places = scale(case.units, "length"), rebalanced(case, question.held)
        moves = {name: np.hypot(*(places[name] - old)) for name, old in case.truss.nodes.items()}
        nodes = {
            name: [short(v / unit) for v in places[name]] for name in moves if moves[name] > 1e-6
        }
        return {"nodes": nodes, "largest": float(max(moves.values()) / unit)}

    def check(self, question: Question) -> Answer:
        answer: Answer = self._checker.call(tasks.check, self._edited(question))
        return answer

    def advise(self, question: Question) -> Answer:
        return self._jobs.advise(self._edited(question))

    def begin(self, question: Question) -> Answer:
        if question.name not in COMMANDS:
            raise InputError("There is no such task.")
        command = COMMANDS[question.name]
        folder = self._workspace.results(question.file, "" if command == "check" else command)
        return {"id": self._jobs.start(command, self._edited(question), folder)}

    def job(self, question: Question) -> Answer:
        return self._jobs.news(question.name or "")

    def cancel(self, question: Question) -> Answer:
        self._jobs.cancel(question.name or "")
        return {}


def application(token: str, workspace: Workspace, checker: Worker, jobs: Jobs) -> Starlette:
    questions = Questions(workspace, checker, jobs)
    page = {
        path.relative_to(PAGE).as_posix(): path for path in PAGE.rglob("*") if path.suffix in MEDIA
    }
    # Shapely's prepared shapes are shared between answers, and are not safe in two threads.
    one_at_a_time = anyio.CapacityLimiter(1)

    async def ask(request: Request) -> Answer:
        name = request.path_params["question"]
        if name.startswith("_") or name not in vars(Questions):
            raise InputError("There is no such question.")
        question = Question.model_validate_json(await _body(request, QUESTION_BYTES))
        limiter = one_at_a_time if name in ("read", "rebalance", "template") else None
        return await anyio.to_thread.run_sync(getattr(questions, name), question, limiter=limiter)

    async def drawing(request: Request) -> Answer:
        question = Question.model_validate_json(request.query_params.get("question", "{}"))
        content = await _body(request, limits.DRAWING_BYTES)
        arguments = (tasks.import_drawing, content, question.data, question.units)
        return await anyio.to_thread.run_sync(checker.call, *arguments)

    def result_file(request: Request) -> Response:
        path = jobs.file(request.path_params["job"], request.path_params["name"])
        if path is None:
            return PlainTextResponse("That result has been replaced. Ask for it again.", 404)
        if path.suffix == ".html":
            return FileResponse(path, headers={"Content-Security-Policy": REPORT_POLICY})
        if path.suffix == ".pdf":  # a browser's viewer does not start under the page's policy
            return FileResponse(path, headers={"Content-Security-Policy": "frame-ancestors 'none'"})
        return FileResponse(path, filename=path.name)

    def page_file(request: Request) -> Response:
        path = page.get(request.path_params["name"] or "index.html")
        if path is None:
            return PlainTextResponse("There is no such page.", 404)
        return Response(path.read_bytes(), media_type=MEDIA[path.suffix])

    routes = [
        Route("/api/drawing", _as_json(drawing), methods=["POST"]),
        Route("/api/{question}", _as_json(ask), methods=["POST"]),
        Route("/results/{job}/{name}", result_file),
        Route("/{name:path}", page_file),
    ]
    return Starlette(routes=[Mount(f"/{token}", routes=routes)])


async def _body(request: Request, limit: int) -> bytes:
    """The limit holds whether or not the request states its length."""
    refusal = TooLarge(f"That is larger than the limit of {limit / 1e6:g} MB.")
    if int(request.headers.get("content-length", 0)) > limit:
        raise refusal
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise refusal
    return bytes(body)


def _as_json(
    answer: Callable[[Request], Awaitable[Answer]],
) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        try:
            return _json(await answer(request), 200)
        except InputError as error:
            status = {Conflict: 409, TooLarge: 413}.get(type(error), 422)
            return _json(
                {"message": str(error), "problems": reading.issues(error.problems)}, status
            )
        except (ValidationError, ClientDisconnect):
            return _json({"message": "The request is not one that the editor's page makes."}, 400)
        except WorkerStopped:
            return _json({"message": DIED}, 500)
        except Exception as error:
            if os.environ.get(DEBUG):
                traceback.print_exc()
            return _json({"message": explain(error)}, 500)

    return endpoint


def _json(answer: Answer, status: int) -> Response:
    return Response(json.dumps(answer, allow_nan=False), status, media_type="application/json")
