"""The page where the agency sets the format of its report numbers."""

from typing import TYPE_CHECKING, Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from cards import report_numbers
from cards.actions.numbers import save_numbering
from cards.models import Numbering, ReportNumber
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission

if TYPE_CHECKING:
    NumberingModelForm = forms.ModelForm[Numbering]
else:
    NumberingModelForm = forms.ModelForm


class NumberingForm(NumberingModelForm):
    class Meta:
        model = Numbering
        fields = ["pattern", "reserved_first", "reserved_last"]

    def clean_pattern(self) -> str:
        pattern: str = self.cleaned_data["pattern"].replace("{YY}", "{yy}").replace("{YYYY}", "{yyyy}")
        try:
            report_numbers.check_pattern(pattern)
        except report_numbers.BadNumber as error:
            raise forms.ValidationError(str(error)) from None
        return pattern

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "reserved_first" in data and "reserved_last" in data:
            first = data["reserved_first"] = data["reserved_first"].upper()
            last = data["reserved_last"] = data["reserved_last"].upper()
            try:
                if not report_numbers.is_within(first, first, last):
                    self.add_error(
                        "reserved_last", f"Enter a number like {first}, with the same or a higher count."
                    )
            except report_numbers.BadNumber as error:
                self.add_error("reserved_last", str(error))
        return data


@signed_in(Permission.MANAGE_LISTS, "GET", "POST")
def numbering(request: HttpRequest, user: User) -> HttpResponse:
    form = NumberingForm(request.POST or None, instance=Numbering.current())
    if form.is_valid():
        save_numbering(numbering=form.instance, actor=actor_of(request, user))
        messages.success(request, "Saved the report number settings.")
        return redirect("numbering")
    latest = ReportNumber.objects.select_related("card").order_by("-pk")[:20]
    return render(request, "cards/numbering.html", {"form": form, "latest": latest})
