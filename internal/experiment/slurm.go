package experiment

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	left, right, _ := strings.Cut(text, "/")
	index, err1 := strconv.Atoi(left)
	count, err2 := strconv.Atoi(right)
	if err1 != nil || err2 != nil || index < 1 || index > count {
		return Shard{}, fmt.Errorf("%q is not a shard such as 2/8, counted from 1", text)
	}
	return Shard{index, count}, nil
}

// SlurmScript returns a job array that runs command on files, in folder, once for each shard,
// with jobs runs at a time. Nothing that the user wrote enters a directive or a comment.
func (s *Schedule) SlurmScript(shards, jobs int, folder string, command, files []string) string {
	var script strings.Builder
	fmt.Fprintf(&script, "#!/bin/sh\n#SBATCH --job-name=routeweave-bench\n#SBATCH --array=1-%d\n", shards)
	fmt.Fprintf(&script, "#SBATCH --ntasks=1\n#SBATCH --cpus-per-task=%d\n", jobs*s.Threads())
	if limit := s.shardTime(shards, jobs); limit > 0 {
		fmt.Fprintf(&script, "#SBATCH --time=%.0f\n", math.Ceil(limit.Minutes()))
	}
	fmt.Fprintf(&script, "set -eu\ncd %s\nexec %s --jobs %d --shard \"$SLURM_ARRAY_TASK_ID/%d\" -- %s\n",
		shellQuote(folder), strings.Join(escapeAll(command, shellQuote), " "), jobs, shards,
		strings.Join(escapeAll(files, shellQuote), " "))
	return script.String()
}

// shardTime is ample for the longest shard, or 0 if some run has no time limit.
func (s *Schedule) shardTime(shards, jobs int) time.Duration {
	totals := map[int]time.Duration{}
	var longestShard, longestRun time.Duration
	dealt := 0
	for run := range s.Runs(Shard{}) {
		if run.Spec.Seconds == 0 {
			return 0
		}
		totals[dealt%shards] += run.Spec.limit()*11/10 + time.Second
		longestShard, longestRun = max(longestShard, totals[dealt%shards]), max(longestRun, run.Spec.limit())
		dealt++
	}
	return longestShard/time.Duration(jobs) + longestRun + 5*time.Minute
}

var plainWord = regexp.MustCompile(`^[\w./=,:+-]+$`)

func shellQuote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
