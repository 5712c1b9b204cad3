from django.urls import path

from catchup.views import exports, local_details, paper, profile, readiness, review, setup_steps, workbench

urlpatterns = [
    path("catch-up/", workbench.workbench, name="catch-up"),
    path("cad-profile/", profile.profile, name="cad-profile"),
    path("exports/", exports.exports, name="exports"),
    path("exports/<slug:what>.<slug:file_format>", exports.download, name="download"),
    path("cards/<str:number>/card.pdf", exports.print_card, name="print-card"),
    path("paper/", paper.handwritten, name="handwritten"),
    path("paper/blanks/", paper.blank_cards, name="blanks"),
    path("paper/blanks/<int:run>.pdf", paper.print_blanks, name="print-blanks"),
    path("readiness/", readiness.readiness, name="readiness"),
    path("readiness/procedures/", setup_steps.procedures, name="setup-procedures"),
    path("readiness/details/", local_details.local_details, name="setup-details"),
    path("readiness/backups/", setup_steps.backups, name="setup-backups"),
    path("readiness/drill/", setup_steps.drill, name="setup-drill"),
    path("readiness/partner-pack.zip", readiness.partner_packet, name="partner-pack"),
    path("recommendations/", review.own_recommendations, name="recommendations"),
    path("review/", review.outages, name="review"),
    path("review/<int:number>/", review.after_action, name="report"),
    path("review/<int:number>/board/", review.past_board, name="board-then"),
]
