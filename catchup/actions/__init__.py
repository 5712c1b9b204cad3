"""The actions for catch-up, paper cards and review. docs/api.md lists each action's fields."""

from cards.actions.work import Work
from catchup.actions import batches, entries, paper, review
from dispatchfallback.core.roles import Permission
from outages.actions import register_actions
from outages.actions.work import OutageWork


def register_all() -> None:
    register_actions(
        Work,
        Permission.CATCH_UP,
        [
            ("entry.take", entries.TakeForm, entries.take),
            ("entry.release", entries.ClaimedCardForm, entries.release),
            ("entry.accept", entries.AcceptFlagForm, entries.accept_flag),
            ("entry.done", entries.MarkEnteredForm, entries.mark_entered),
            ("entry.excuse", entries.SkipForm, entries.skip),
            ("entry.excuse_all", entries.SkipAllForm, entries.skip_all),
            ("entry.take_back", entries.ReturnToQueueForm, entries.return_to_queue),
            ("batch.freeze", batches.FreezeForm, batches.freeze),
            ("batch.confirm", batches.BatchForm, batches.confirm),
            ("batch.withdraw", batches.BatchForm, batches.withdraw),
            ("blank.print", paper.PrintForm, paper.reserve_blanks),
            ("blank.account", paper.AccountForm, paper.account_for_blanks),
            ("card.paper", paper.PaperForm, paper.enter_paper_card),
        ],
    )
    register_actions(
        OutageWork, Permission.RECOMMEND, [("review.recommend", review.RecommendForm, review.recommend)]
    )
    register_actions(OutageWork, Permission.REVIEW, [("review.cause", review.CauseForm, review.write_cause)])
    register_actions(
        OutageWork,
        Permission.SIGN_OFF,
        [
            ("review.account", review.AccountForm, review.write_account),
            ("review.sign", review.SignForm, review.sign),
        ],
    )
