"""The words of the page's templates, many of which the workbook shares."""

from postproc.plugin import tr, tr_in

WORDS = {
    "title": tr("Verification report"),
    "governing": tr("Governing results"),
    "doubts": tr("Doubts"),
    "open": tr("Open doubts"),
    "open_key": tr("Each rules out a pass, until its cause is mended or it is accepted."),
    "to_accept": tr("To accept it, add to the case:"),
    "accepted": tr("Accepted doubts"),
    "accepted_key": tr("The verdict rests on these reasons, which postproc has not verified."),
    "reason": tr("Reason given"),
    "doubted_key": tr("A row marked ok? is within its limit, but is under an open doubt."),
    "view": tr("Where and when"),
    "panels": tr("Panels"),
    "histories": tr("Histories"),
    "results": tr("All results"),
    "calculations": tr("Calculations"),
    "basis": tr("Basis"),
    "runs": tr("Runs"),
    "by_run": tr("Utilization by run and member"),
    "by_run_key": tr("Each cell is the member's worst check in that run."),
    "verdict": tr("Verdict"),
    "utilization": tr("Utilization"),
    "time": tr("Time"),
    "step": tr("Step"),
    "stage": tr("Stage"),
    "element": tr("Element"),
    "error": tr("Not checked"),
    "partly": tr("not fully checked"),
    "no_working": tr("No calculation could be made."),
    "rounding": tr("Utilization is demand over limit, rounded up; 1.000 or less passes."),
    "settings": tr("Factors and settings"),
    "warnings": tr("Warnings"),
    "unchecked": tr("What was not checked"),
    "record": tr("Record"),
    "none": tr("None."),
    "contents": tr("Contents"),
    "worst_first": tr("The worst come first."),
    "unfold": tr("Open or fold all that pass"),
    "brief": tr("Print only those that govern"),
    "left_out": tr(
        "Only the worst calculation of each check is printed, with all that do not pass. The "
        "others are in report.html and checks.xlsx."
    ),
}

PROJECT = {
    "name": tr("Project"),
    "structure": tr_in("title block", "Structure"),
    "document": tr("Document number"),
    "revision": tr("Revision"),
    "date": tr("Date"),
}
SIGNATURES = tr("Prepared by"), tr("Checked by"), tr("Approved by")

# A setting that is not here is shown by its key alone.
SETTINGS = {
    "gamma_i": tr("Structure factor γi"),
    "gamma_a": tr("Structural analysis factor γa"),
    "gamma_b": tr("Member factor γb"),
    "gamma_c": tr("Material factor, concrete γc"),
    "gamma_s": tr("Material factor, steel γs"),
    "gamma_bc": tr("Member factor, concrete γbc"),
    "gamma_bs": tr("Member factor, stirrups γbs"),
    "gamma_cyclic": tr("Increase for high cyclic stress"),
    "high_cyclic_stress": tr("High cyclic stress"),
    "limit": tr("Limit"),
    "averaging_length": tr("Averaging length"),
    "axial_stress": tr("Axial stress σ0"),
    "remove_rotation": tr("Remove rigid-body rotation"),
    "method": tr("Method"),
    "shear_from": tr("Source of the shear force"),
    "gamma_b_axial": tr("Member factor, axial force dominant"),
    "biaxial_exponent": tr("Exponent for biaxial bending"),
    "pinned": tr("Pinned ends"),
    "overstrength": tr("Overstrength of the hinges"),
    "concrete_share": tr("Concrete carries shear"),
    "earthquake": tr("Level of the earthquake"),
    "ductility_demand": tr("Required curvature ductility"),
    "cracking_strength": tr("Flexural cracking strength"),
}
