"""The actions for catch-up, paper cards and review. docs/api.md lists each action's fields."""

from cards.actions.work import Work
from catchup.actions import batches, entries, paper, review
from dispatchfallback.core.roles import Permission
from outages.actions import register_actions


def register_all() -> None:
    register_actions(
        Work,
        Permission.CATCH_UP,
        [
            ("entry.take", entries.TakeForm, entries.take),
            ("entry.release", entries.HeldForm, entries.release),
            ("entry.accept", entries.AcceptForm, entries.accept),
            ("entry.done", entries.DoneForm, entries.done),
            ("entry.excuse", entries.ExcuseForm, entries.excuse),
            ("entry.excuse_all", entries.ExcuseAllForm, entries.excuse_all),
            ("entry.take_back", entries.TakeBackForm, entries.take_back),
            ("batch.freeze", batches.FreezeForm, batches.freeze),
            ("batch.confirm", batches.OnBatch, batches.confirm),
            ("batch.withdraw", batches.OnBatch, batches.withdraw),
            ("blank.print", paper.PrintForm, paper.reserve),
            ("blank.account", paper.AccountForm, paper.account),
            ("card.paper", paper.PaperForm, paper.enter),
        ],
    )
    register_actions(Work, Permission.REVIEW, [("review.recommend", review.RecommendForm, review.recommend)])
    register_actions(Work, Permission.SIGN_OFF, [("review.sign", review.SignForm, review.sign)])
