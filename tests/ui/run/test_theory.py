def test_one_key_lays_theory_over_the_run_and_another_press_takes_it_away(use):
    @use()
    async def _(user):
        await user.press("t", "f", "space")
        await user.sees("DSW predicted, DSW seen")
        await user.sees("t = 1000")
        assert "full Whitham" in user.text
        # DSW fitting, the full Whitham equations and a run, computed for this project by an independent prototype
        assert "1.605  1.626 1.626" in user.text
        await user.press("e")
        await user.type("-0.5")
        await user.press("enter")
        await user.sees("TDSW predicted, TDSW seen")
        await user.press("t")
        await user.sees("u_minus")
        assert "Whitham" not in user.text


def test_other_data_has_no_theory(use):
    @use(binary="1,0.5", t_end="10")
    async def _(user):
        await user.press("t")
        await user.sees("no theory to show")
