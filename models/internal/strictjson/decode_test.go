package strictjson

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestNumberAgreesWithTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`-?[0-9]{1,12}(\.[0-9]{1,12})?`).Draw(t, "text")
		want, err := strconv.ParseFloat(text, 64)
		require.NoError(t, err)
		got, ok := Number([]byte(text))
		require.True(t, ok)
		require.Equal(t, want, got)
	})
}

func TestDecodeStopsAtItsLimit(t *testing.T) {
	var target struct {
		List []int `json:"list"`
	}
	_, err := Decode([]byte(`{"list": [1, 2, 3, 4]}`), &target, Options{MaxItems: 2})
	require.ErrorContains(t, err, "limit of 2")
	require.Len(t, target.List, 2)
}
