"""Mixtures of diagonal Gaussians: each pdf with its own, or sharing codebooks."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Doubles, Floats, Indices, Ints, Longs, take_rows
from wfst_st.formats.models.sphinx import WEIGHT_STEP
from wfst_st.store.folder import Folder, Part

Scorer = Callable[[Floats], Floats]  # from features to log likelihoods, a row for each frame
_LEAST_EXPONENT = -50  # keeps out denormal numbers, which are very slow
_COUNT_COLUMNS = 2  # that come before the sum of frames in a row of statistics


def _quadratic_form(means: Floats, precisions: Floats) -> Floats:
    """Times a frame's `_powers`, this gives each Gaussian's log density."""
    mean = means.astype(np.float64)
    precision = precisions.astype(np.float64)
    constant = (np.log(precision / (2 * np.pi)) - precision * mean**2).sum(axis=-1, keepdims=True)
    coefficients = [mean * precision, -precision / 2, constant / 2]
    return np.concatenate(coefficients, axis=-1).astype(np.float32)


def _powers(features: Floats) -> Floats:
    """Each frame's features, their squares, and a 1."""
    return np.hstack([features, features**2, np.ones((len(features), 1), np.float32)])


def _moments(log_densities: Floats, frames: Floats, weights: Doubles) -> Doubles:
    """One mixture's statistics. `log_densities` are by Gaussian and frame, with mixture weights."""
    relative = np.maximum(log_densities - log_densities.max(axis=0), _LEAST_EXPONENT)
    posteriors = np.exp(relative, dtype=np.float64)
    posteriors /= posteriors.sum(axis=0)
    by_frame = np.column_stack([weights, np.maximum(-weights, 0), weights[:, None] * frames])
    return np.asarray(posteriors @ by_frame)


def _groups(keys: Indices) -> Iterator[tuple[int, Longs]]:
    """Each distinct key, and the positions that have it."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return zip(distinct.tolist(), np.split(order, starts[1:]), strict=False)


@dataclass(frozen=True)
class Gaussians(ABC):
    """The names of the fields, here and in the subclasses, are those of the stored arrays."""

    means: Floats
    precisions: Floats  # the variances' reciprocals

    @abstractmethod
    def scorer(self, pdfs: Indices) -> Scorer:
        """It gives a column for each of these pdfs, which must be sorted."""

    @abstractmethod
    def statistics(
        self, frames: Floats, pdfs: Indices, weights: Doubles
    ) -> tuple[Indices, Doubles]:
        """Shares each weighted frame among the Gaussians of its pdf.

        Gives those in use, as rows of the flattened means; and for each its sum of weights, the
        negative ones' alone, and its weighted sum of frames.
        """

    def parts(self) -> dict[str, Part]:
        return {f"gaussians.{field.name}": getattr(self, field.name) for field in fields(self)}


@dataclass(frozen=True)
class Mixtures(Gaussians):
    """Each pdf has Gaussians of its own. Means and precisions have a row for each Gaussian."""

    log_weights: Floats  # by Gaussian
    starts: Longs  # of each pdf's Gaussians, with the end as one more

    def scorer(self, pdfs: Indices) -> Scorer:
        gaussians, bounds = take_rows(np.arange(len(self.means), dtype=np.int32), self.starts, pdfs)
        starts = bounds[:-1]
        sizes = np.diff(bounds)
        form = _quadratic_form(self.means[gaussians], self.precisions[gaussians])
        form[:, -1] += self.log_weights[gaussians]

        def log_likelihoods(features: Floats) -> Floats:
            # A log-sum-exp over each pdf's run of columns.
            log_densities = _powers(features) @ form.T
            best = np.maximum.reduceat(log_densities, starts, axis=1)
            log_densities -= np.repeat(best, sizes, axis=1)
            densities = np.exp(np.maximum(log_densities, _LEAST_EXPONENT))
            return np.asarray(best + np.log(np.add.reduceat(densities, starts, axis=1)))

        return log_likelihoods

    def statistics(
        self, frames: Floats, pdfs: Indices, weights: Doubles
    ) -> tuple[Indices, Doubles]:
        rows = [np.zeros(0, np.int64)]
        moments = [np.zeros((0, _COUNT_COLUMNS + frames.shape[1]))]
        for pdf, positions in _groups(pdfs):
            gaussians = np.arange(self.starts[pdf], self.starts[pdf + 1])
            pdf_frames = frames[positions]
            form = _quadratic_form(self.means[gaussians], self.precisions[gaussians])
            log_densities = form @ _powers(pdf_frames).T + self.log_weights[gaussians, None]
            rows.append(gaussians)
            moments.append(_moments(log_densities, pdf_frames, weights[positions]))
        return np.concatenate(rows), np.concatenate(moments)


class _Codebook(NamedTuple):
    """One codebook, laid out for scoring."""

    form: Floats  # by stream, Gaussian and power
    weights: Floats  # by stream, pdf and Gaussian
    columns: Indices  # of its pdfs, among those that are scored


@dataclass(frozen=True)
class TiedMixtures(Gaussians):
    """Pdfs share codebooks, and a frame's features are cut into streams that are scored apart.

    Means and precisions are by codebook, stream, Gaussian and dimension.
    """

    weights: NDArray[np.uint8]  # by stream, Gaussian and pdf: negated logs, in WEIGHT_STEPs
    codebooks: Ints  # by pdf

    def _codebooks_for(self, pdfs: Indices) -> list[_Codebook]:
        used = np.unique(self.codebooks[pdfs])
        forms = _quadratic_form(self.means[used], self.precisions[used])
        weights = np.exp(-WEIGHT_STEP * self.weights[:, :, pdfs].transpose(0, 2, 1))
        codebooks = []
        for number, form in zip(used, forms, strict=True):
            columns = np.flatnonzero(self.codebooks[pdfs] == number)
            mixture_weights = np.ascontiguousarray(weights[:, columns], np.float32)
            codebooks.append(_Codebook(form, mixture_weights, columns))
        return codebooks

    def scorer(self, pdfs: Indices) -> Scorer:
        _, streams, _, width = self.means.shape
        codebooks = self._codebooks_for(pdfs)

        def log_likelihoods(features: Floats) -> Floats:
            by_stream = features.reshape(-1, streams, width).transpose(1, 0, 2)
            powers = np.array([_powers(stream).T for stream in by_stream])
            by_pdf = np.empty((len(pdfs), len(features)), np.float32)
            # One codebook at a time, worked on in place, stays in the processor's cache.
            for form, weights, columns in codebooks:
                log_densities = form @ powers
                best = log_densities.max(axis=1, keepdims=True)
                log_densities -= best
                np.maximum(log_densities, _LEAST_EXPONENT, out=log_densities)
                densities = np.exp(log_densities, out=log_densities)
                by_pdf[columns] = (best + np.log(weights @ densities)).sum(axis=0)
            return np.ascontiguousarray(by_pdf.T)

        return log_likelihoods

    def statistics(
        self, frames: Floats, pdfs: Indices, weights: Doubles
    ) -> tuple[Indices, Doubles]:
        _, streams, codebook_size, width = self.means.shape
        rows = [np.zeros(0, np.int64)]
        moments = [np.zeros((0, _COUNT_COLUMNS + width))]
        for codebook, positions in _groups(self.codebooks[pdfs]):
            for stream, features in enumerate(np.split(frames[positions], streams, axis=1)):
                form = _quadratic_form(
                    self.means[codebook, stream], self.precisions[codebook, stream]
                )
                log_weights = np.float32(-WEIGHT_STEP) * self.weights[stream][:, pdfs[positions]]
                log_densities = form @ _powers(features).T + log_weights
                first_row = (codebook * streams + stream) * codebook_size
                rows.append(first_row + np.arange(codebook_size))
                moments.append(_moments(log_densities, features, weights[positions]))
        return np.concatenate(rows), np.concatenate(moments)


def load_gaussians(folder: Folder) -> Gaussians | None:
    """What `Gaussians.parts` stored, or None if the folder has no Gaussians."""
    if not folder.has("gaussians.means"):
        return None
    if folder.has("gaussians.codebooks"):
        return TiedMixtures(
            means=folder.array("gaussians.means", np.float32, 4),
            precisions=folder.array("gaussians.precisions", np.float32, 4),
            weights=folder.array("gaussians.weights", np.uint8, 3),
            codebooks=folder.array("gaussians.codebooks", np.int32),
        )
    return Mixtures(
        means=folder.array("gaussians.means", np.float32, 2),
        precisions=folder.array("gaussians.precisions", np.float32, 2),
        log_weights=folder.array("gaussians.log_weights", np.float32),
        starts=folder.array("gaussians.starts", np.int64),
    )
