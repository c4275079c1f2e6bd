"""An upload that is held from its preview until it is imported."""

import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from django.core.files import File
from django.core.files.uploadedfile import UploadedFile

from subscriptions.admin.jobs.background import Report
from subscriptions.admin.jobs.import_reports import refusal, report_on
from subscriptions.context import Context
from subscriptions.engine.stages import Progress
from subscriptions.importing import (
    CatalogReport,
    ImportRefusedError,
    ImportReport,
    Options,
    import_catalog,
    import_subscriptions,
)
from subscriptions.importing.subscriptions import WouldBeRefusedError

SUBSCRIPTIONS, CATALOGUE = "subscriptions", "catalogue"


@dataclass(frozen=True, slots=True)
class Upload:
    """What was asked for. The files are stored under their numbers, never their own names."""

    kind: str
    storefront_id: int
    names: Sequence[str]
    skip_invalid: bool
    date_order: str
    decimal_mark: str
    encoding: str


def store(files: Sequence[UploadedFile], folder: Path) -> None:
    folder.mkdir()
    for number, file in enumerate(files):
        with (folder / str(number)).open("wb") as copy:
            shutil.copyfileobj(file, copy)


def bring_in(
    context: Context, upload: Upload, folder: Path, progress: Progress, *, preview: bool
) -> Report:
    """Afterwards the files are gone, unless they wait to be confirmed."""
    keep = False
    try:
        with ExitStack() as stack:
            files = [
                File(stack.enter_context((folder / str(number)).open("rb")), name)
                for number, name in enumerate(upload.names)
            ]
            result = _import(context, upload, files, progress, dry_run=preview)
        keep = preview
        return report_on(result, context.storefront, preview=preview)
    except WouldBeRefusedError as error:
        return report_on(error.report, context.storefront, preview=True, refused=True)
    except ImportRefusedError as error:
        return refusal(error)
    finally:
        if not keep:
            shutil.rmtree(folder, ignore_errors=True)


def _import(
    context: Context,
    upload: Upload,
    files: Sequence["File[bytes]"],
    progress: Progress,
    *,
    dry_run: bool,
) -> ImportReport | CatalogReport:
    options = Options.named(upload.date_order, upload.decimal_mark, upload.encoding)
    if upload.kind == CATALOGUE:
        return import_catalog(
            files[0], context.storefront, dry_run=dry_run, options=options, progress=progress
        )
    return import_subscriptions(
        files,
        context.storefront,
        context.now,
        dry_run=dry_run,
        skip_invalid=upload.skip_invalid,
        options=options,
        actor=context.user,
        progress=progress,
    )
