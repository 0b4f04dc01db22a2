def test_expired_cards_are_previewed_and_only_those_ticked_are_forgotten(library, clerk, web):
    clerk.enters("""
        2024-01-01 AddPerson person=71 name=Leaver expires=2024-06-01
        2024-01-01 AddPerson person=72 name=Stayer expires=2024-06-01
    """)
    preview = web.get(address := "/settings/privacy/expired?days=30")
    assert "Leaver 71 2024-06-01" in preview.text
    assert {"Leaver", "Stayer"} <= set(clerk.reads("people", "name"))
    assert "Forgot 1 person" in web.send(address, person="71").text
    assert {"Leaver", "Stayer"} & set(clerk.reads("people", "name")) == {"Stayer"}


def test_a_reader_is_found_by_name_for_the_report_of_what_is_held(clerk, web):
    clerk.enters("2024-01-01 AddPerson person=71 name=Leaver location=Turret")
    assert "Location Turret" in web.get("/settings/privacy/person?person=Leaver").text
