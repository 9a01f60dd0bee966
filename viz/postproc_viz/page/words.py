"""The words of the page's 3D view."""

from postproc.plugin import say
from postproc_viz.document.words import WORDS

CONTROLS = {
    "all": say("All checks", "すべての照査項目"),
    "instant": say("This instant", "この時刻"),
    "so_far": say("Peak so far", "この時刻までの最大"),
    "deformed": say("Deformed", "変形"),
    "jump": say("Go to the governing instant", "決定時刻へ"),
    "closer": say("Zoom in", "拡大"),
    "further": say("Zoom out", "縮小"),
    "reset": say("Reset view", "視点を戻す"),
    "failing": say("over 1.0", "1.0 超"),
    "unchecked": say("not checked", "未照査"),
    "hint": say(
        "Drag to rotate, Shift and drag to move, Ctrl and wheel to zoom. "
        "Click an element for its peaks.",
        "ドラッグで回転、Shift＋ドラッグで移動、Ctrl＋ホイールで拡大・縮小。"
        "要素をクリックすると最大照査値を表示します。",
    ),
    "buried": say(
        "Dots are failing elements below the surface.", "点は内部にある NG の要素を示します。"
    ),
    "still": say(
        "Each element's peak utilization over all checks. The ring marks the governing element.",
        "各要素の最大照査値（全照査項目）。円は最大照査値の要素を示します。",
    ),
}
IN_SCRIPT = {
    **{key: WORDS[key] for key in ("time", "step", "stage", "element", "partly")},
    "play": say("Play", "再生"),
    "pause": say("Pause", "停止"),
    "steps": say("worst of steps {first} to {last}", "ステップ {first}～{last} の最大"),
    "peak": say("peak", "最大"),
    "peaks": say("Peak utilization", "最大照査値"),
    "unchecked": CONTROLS["unchecked"],
    "gaps": say("some displacements are missing", "変位の一部が欠けています"),
}
