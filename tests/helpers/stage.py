"""Opening the stage in a browser, reading it and touching it."""

SMALL = "investors?population=300&mean_degree=4"
BETA = ".st-key-investors-beta"


def open_stage(page, url):
    page.goto(url)
    settled(page)


def settled(page):
    page.wait_for_selector(".stage[data-picture=exact]")
    page.wait_for_selector("[data-test-script-state=notRunning]")


def seen(page):
    """The sentence, the curves and the colours of the people."""
    return page.evaluate("""() => [
        document.querySelector("h3").textContent,
        [...document.querySelectorAll(".curves .js-line")].map(line => line.getAttribute("d")).join(),
        [...document.querySelectorAll(".network .scatterlayer .point")].map(point => point.style.fill).join(),
    ]""")


def touch(page, points, *, lift=True):
    finger = page.context.new_cdp_session(page)
    for at, (x, y) in enumerate(points):
        kind = "touchMove" if at else "touchStart"
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        page.wait_for_timeout(30)

    def let_go():
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    return let_go() if lift else let_go


def middle_of(page, person):
    box = page.locator(".network .scatterlayer .point").nth(person).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def navigate(page, menu, name):
    page.get_by_role("button", name=menu).click()
    page.get_by_test_id("stPopoverBody").get_by_role("link", name=name).click()
