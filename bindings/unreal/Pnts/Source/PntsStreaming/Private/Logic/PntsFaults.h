// Logs what goes wrong, once and not in each frame, and remembers it.

#pragma once

#include "PntsHost.h"

namespace PntsLogic
{
class FFaults
{
public:
	/** The most serious comes first. */
	enum EKind { Load, View, Budget, Anchor, Style, KindCount };

	explicit FFaults(const FHost& InHost) : Host(InHost) {}

	/** Says what is wrong now, or with a success that nothing is. */
	bool Succeeded(EKind Kind, const pnts::Result<>& Outcome, const std::string& Context = {})
	{
		Set(Kind, Outcome ? std::string() : Context + Outcome.message());
		return static_cast<bool>(Outcome);
	}

	void Set(EKind Kind, const std::string& Message)
	{
		if (std::exchange(Messages[Kind], Message) != Message && !Message.empty())
		{
			Host.Log(true, Message);
		}
	}

	void Take(const pnts::Step& Step)
	{
		for (const pnts_problem& Problem : Step.problems)
		{
			const std::string Option = "max_memory in the options";
			std::string Message = Problem.message;
			if (const std::size_t At = Message.find(Option); At != std::string::npos)
			{
				Message.replace(At, Option.size(), "MaxMemoryMB");
			}
			Problem.status == PNTS_OK ? Host.Log(false, Message) : Set(Load, Message);
		}
		if (Step.points > 0)
		{
			Clear(Budget);
		}
		else if (Step.phase == PNTS_PHASE_FINAL && (Step.flags & PNTS_STEP_LIMITED_BY_POINTS) != 0)
		{
			Set(Budget, "nothing is drawn: raise PointBudget, unless a style hides every point");
		}
	}

	void Clear(EKind Kind)
	{
		Messages[Kind].clear();
	}

	bool Has(EKind Kind) const
	{
		return !Messages[Kind].empty();
	}

	/** Empty if nothing is wrong. */
	std::string Worst() const
	{
		for (const std::string& Message : Messages)
		{
			if (!Message.empty())
			{
				return Message;
			}
		}
		return {};
	}

private:
	const FHost& Host;
	std::string Messages[KindCount];
};
} // namespace PntsLogic
