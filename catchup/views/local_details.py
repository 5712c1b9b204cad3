"""The page that takes the local details of all the procedures in use."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from catchup.readiness import details, guide
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from outages.procedures import library
from outages.procedures.reading import BadProcedure


class DetailsForm(forms.Form):
    """A box and a checkbox for each question.

    The page sends back what it first showed, so saving cannot undo what someone else has saved meanwhile in
    a box that this person did not touch.
    """

    def __init__(self, data: QueryDict | None, questions: list[details.Question]) -> None:
        super().__init__(data)
        self.questions = questions
        for each in questions:
            self.fields[each.key] = Text(
                label=each.label,
                required=False,
                max_length=2000,
                initial=each.value,
                show_hidden_initial=True,
            )
            self.fields[f"{each.key}.unused"] = forms.BooleanField(
                required=False,
                initial=each.is_unused,
                show_hidden_initial=True,
                widget=forms.CheckboxInput({"aria-label": f"Does not apply: {each.label}"}),
            )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for each in self.questions:
            unused = f"{each.key}.unused"
            if data.get(each.key) and data[unused] and unused in self.changed_data:
                self.add_error(each.key, "Empty this box, or uncheck Does not apply.")
            elif each.is_required and data.get(each.key) == "" and each.key in self.changed_data:
                self.add_error(each.key, "The signals use this detail, so it cannot be empty.")
        return data

    def answers(self) -> list[details.Answer]:
        answers = []
        for each in self.questions:
            value, is_unused = each.value, each.is_unused
            if {each.key, f"{each.key}.unused"}.intersection(self.changed_data):
                value, is_unused = self.cleaned_data[each.key], self.cleaned_data[f"{each.key}.unused"]
            answers.append(details.Answer(each, value, is_unused and not value))
        return answers

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "procedure": each.procedures[0].name,
                "shared_with": [other.name for other in each.procedures[1:]],
                "is_open": each.is_open,
                "is_required": each.is_required,
                "box": self[each.key],
                "unused": self[f"{each.key}.unused"],
            }
            for each in self.questions
        ]


@signed_in(Permission.ADMINISTER, "GET", "POST")
def local_details(request: HttpRequest, user: User) -> HttpResponse:
    guide.follow(request)
    form = DetailsForm(request.POST or None, details.questions(library.entries()))
    if form.is_valid():
        try:
            details.save(form.answers(), actor=actor_of(request, user))
        except (BadProcedure, Refusal) as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, "Saved the local details.")
            return redirect("setup-details")
    return render(request, "catchup/readiness/details.html", {"form": form})
